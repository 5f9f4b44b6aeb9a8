small_market <- function(count, share = limited_share) {
  stats::setNames(lapply(seq_len(count), share, days = 300), paste0("s", seq_len(count)))
}

quiet_many <- function(...) suppressWarnings(fit_many(...), classes = "limitvol_warning_series")

# A model that leaves a line in `log` for each series, and kills its process at `fatal` ones: those
# with that many days. It does so `deaths` times.
logging_model <- function(log, fatal = 0, deaths = 1) {
  model <- function(x, ...) {
    cat(nrow(x), "\n", file = log, append = TRUE)
    if (nrow(x) == fatal && sum(scan(log, quiet = TRUE) == fatal) <= deaths) {
      tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    limitvol::limit_garch(x, ...)
  }
  environment(model) <- list2env(mget(c("log", "fatal", "deaths")), parent = baseenv())
  model
}

uneven_market <- function(count) Map(head, small_market(count), 200 + seq_len(count))

test_that("each row is what the series gives alone, and a bad one stops nothing", {
  market <- c(small_market(3), list(flat = numeric(50), text = NULL, short = c(0.1, -0.2)))
  expect_warning(
    table <- fit_many(market, dist = "ged", task = "forecast", keep = TRUE), "3 of 6",
    class = "limitvol_warning_series"
  )
  expect_identical(table$series, names(market))
  expect_identical(table$status == "error", rep(c(FALSE, TRUE), each = 3))
  expect_match(table$message[4], "constant")
  alone <- limit_garch(market$s2, dist = "ged")
  expect_identical(unlist(table[2, names(coef(alone))]), coef(alone))
  expect_identical(table$es_0.05[2], predict(alone)$es[2])
  expect_identical(table$origin[2], max(market$s2$date))
  expect_identical(table$result[[2]], predict(alone))

  table <- quiet_many(market, limit_fit, task = "backtest", task_args = list(n_test = 40))
  expect_identical(table$kupiec_0.05[3], tidy(backtest(limit_fit(market$s3), 40))$kupiec[2])
  warned <- fit_many(market[1], control = list(max_iterations = 1))
  expect_identical(warned$status, "warning")
  expect_match(warned$message, "did not converge")
})

test_that("a list, a long data frame and a folder give the same table", {
  market <- small_market(3)
  rule <- price_rule(percent = 5, tick = 0.01)
  prices <- lapply(market, function(x) data.frame(date = x$date, close = x$close))
  expected <- fit_many(lapply(market, function(x) x[-1, ]))
  expect_identical(fit_many(prices, rule = rule), expected)
  long <- cbind(Ticker = rep(names(prices), each = 300), do.call(rbind, prices))
  expect_identical(fit_many(long[order(long$date, decreasing = TRUE), ], rule = rule), expected)
  folder <- tempfile()
  dir.create(folder)
  for (name in names(prices)) {
    write.csv(prices[[name]], file.path(folder, paste0(name, ".csv")), row.names = FALSE)
  }
  writeLines("no prices here", file.path(folder, "z.txt"))
  table <- quiet_many(folder, rule = function(name) rule)
  expect_identical(table[1:3, ], expected)
  expect_identical(table$status[4], "error")
  expect_match(quiet_many(prices)$message, "`rule`")

  returns <- cbind(id = 7, as.data.frame(market$s1)[c("date", "return", "lower", "upper")])
  expect_equal(fit_many(returns)$logLik, c(logLik(limit_garch(market$s1, likelihood = "density"))))
})

test_that("a mistake in the call is an error at once", {
  market <- small_market(1)
  expect_cause(fit_many(market, dsit = "std"), "unknown_argument", "dist")
  expect_cause(fit_many(market, task = "backtest", task_args = list(ntest = 5)), "unknown_argument")
  expect_cause(fit_many(market, "limit_garch"), "argument", "model")
  expect_cause(fit_many(c(market, market)), "argument", "Two series")
  expect_cause(fit_many(market$s1), "argument", "`by`")
  expect_cause(fit_many(tempfile()), "file")
  file.create(file <- tempfile())
  expect_cause(fit_many(market, checkpoint = file), "checkpoint")
})

test_that("a series' random results depend on the seed and its name alone", {
  market <- small_market(3)
  run <- function(market, seed, ...) {
    set.seed(seed)
    asked <- list(n_ahead = 3, n_paths = 200)
    fit_many(market, task = "forecast", task_args = asked, ...)$cum_es_0.05
  }
  expected <- run(market, 1)
  expect_identical(run(rev(market), 1, threads = 1, chunk_size = 2), rev(expected))
  expect_true(all(run(market, 2) != expected))
})

test_that("a checkpoint answers only the same question", {
  folder <- tempfile()
  log <- tempfile()
  market <- uneven_market(3)
  names(market) <- c("../escape", "a/b:*?", "\u6caa")
  model <- logging_model(log)
  fits <- function(...) {
    unlink(log)
    fit_many(..., checkpoint = file.path(folder, "inner"))
    if (file.exists(log)) scan(log, quiet = TRUE) else numeric()
  }
  expect_identical(fits(market, model), c(201, 202, 203))
  files <- list.files(folder, recursive = TRUE, all.files = TRUE)
  expect_match(files, "^inner/[0-9a-f]{40}[.]rds$")
  expect_length(fits(market, model, threads = 1), 0)
  expect_identical(
    fit_many(market, model, checkpoint = file.path(folder, "inner")), fit_many(market, model)
  )
  writeBin(readBin(file.path(folder, files[1]), "raw", 50), file.path(folder, files[1]))
  expect_length(fits(market, model), 1)

  expect_length(fits(market, model, dist = "std"), 3)
  expect_length(fits(market, model, task = "forecast"), 3)
  expect_length(fits(market, model, task = "forecast", task_args = list(level = 0.2)), 3)
  for (dist in c("norm", "ged")) {
    expect_length(fits(market, function(x) model(x, dist = dist)), 3)
    wrap <- function(...) function(x) model(x, ...)
    expect_length(fits(market, wrap(dist = dist)), 3)
  }
  market[[2]]$return[7] <- market[[2]]$return[7] + 1e-12
  expect_identical(fits(market, model), 202)

  file <- tempfile(fileext = ".csv")
  for (first in c(2, 2, 3)) {
    write.csv(as.data.frame(market[[1]])[first:201, c("date", "close")], file, row.names = FALSE)
    found <- fits(file, model, rule = price_rule())
  }
  expect_identical(found, 198)
  expect_identical(fits(file, model, rule = price_rule(tick = 0.01)), 198)
})

test_that("a killed run resumes where it stopped", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  log <- tempfile()
  arguments <- list(uneven_market(5), logging_model(log, fatal = 203), checkpoint = tempfile())
  expect_error(callr::r(function(...) limitvol::fit_many(...), arguments))
  table <- do.call(fit_many, arguments)
  expect_identical(scan(log, quiet = TRUE), c(201, 202, 203, 203, 204, 205))
  expect_identical(table, fit_many(arguments[[1]]))
})

test_that("worker processes give the same results, and one that is killed loses nothing", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("future")
  skip_if_not_installed("progressr")
  market <- uneven_market(8)
  run <- function(model, ...) {
    set.seed(1)
    quiet_many(market, model, task = "forecast", task_args = list(n_ahead = 2), ...)
  }
  expected <- run(limit_garch)
  old <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(old))
  steps <- 0
  count <- function(p) if (p$type == "update") steps <<- steps + p$amount
  withCallingHandlers(progression = count, {
    options <- options(progressr.enable = TRUE)
    expect_identical(run(limit_garch), expected)
    options(options)
  })
  expect_identical(steps, 8)

  log <- tempfile()
  folder <- tempfile()
  expect_identical(run(logging_model(log, 204), checkpoint = folder, chunk_size = 2), expected)
  expect_identical(sort(scan(log, quiet = TRUE)), sort(c(201:208, 204)))
  expect_length(list.files(folder), 8)

  table <- run(logging_model(tempfile(), 203, deaths = Inf), chunk_size = 2)
  expect_match(table$message[3], "worker was lost twice")
  expect_identical(table[-3, ], expected[-3, ])

  assign("chosen_limits", "censored", globalenv())
  on.exit(rm("chosen_limits", envir = globalenv()), add = TRUE)
  model <- eval(quote(function(x) limit_garch(x, chosen_limits)), globalenv())
  expect_identical(run(model), expected)
})
