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

test_that("tibbles, data.tables and a wide xts give what a list gives", {
  skip_if_not_installed("xts")
  skip_if_not_installed("tibble")
  rule <- price_rule(percent = 5, tick = 0.01)
  market <- small_market(2)
  prices <- lapply(market, function(x) data.frame(date = x$date, close = x$close))
  prices$s2 <- prices$s2[-c(1:20, 300), ]
  expected <- fit_many(prices, rule = rule)
  long <- data.table::rbindlist(prices, idcol = "series")
  long$date <- data.table::as.IDate(long$date)
  for (form in list(long, tibble::as_tibble(long), split(long, long$series))) {
    expect_identical(fit_many(form, rule = rule), expected)
  }
  wide <- do.call(merge, lapply(prices, function(x) xts::xts(x$close, x$date)))
  expect_identical(fit_many(wide, rule = rule), expected)
  blocks <- wide[, c(1, 1, 2, 2)]
  colnames(blocks) <- c("s1.Close", "s1.Volume", "s2.Close", "s2.Volume")
  expect_identical(fit_many(blocks, rule = rule), expected)
  expect_identical(
    fit_many(100 * diff(log(wide)))$logLik[2],
    c(logLik(limit_garch(100 * diff(log(prices$s2$close)))))
  )
  stacked <- data.table::rbindlist(market, idcol = "series")
  expect_equal(fit_many(stacked)$logLik, fit_many(market)$logLik)
})

test_that("the columns stay when every series fails", {
  good <- small_market(1)
  bad <- list(s1 = numeric(50))
  calls <- list(
    list(dist = "std", keep = TRUE),
    list(limit_fit, task = "backtest", task_args = list(n_test = 40)),
    list(task = "forecast", task_args = list(level = 0.025))
  )
  for (call in calls) {
    found <- do.call(quiet_many, c(list(bad), call))
    expect_identical(lapply(found, class), lapply(do.call(fit_many, c(list(good), call)), class))
  }
  own <- quiet_many(good, function(x) stop("no"), task = "forecast")
  expect_identical(c(own$var_0.01, own$logLik), c(NA_real_, NA_real_))
})

test_that("notes on old data are kept apart from warnings", {
  x <- small_market(1)$s1
  jump_at <- function(day) data.frame(date = x$date, close = x$close * (1 + (1:300 >= day)))
  rule <- price_rule(percent = 5, tick = 0.01)
  market <- list(old = jump_at(20), new = jump_at(300))
  table <- fit_many(market, limit_fit, rule = rule, prepare = function(prices, rule) {
    price_returns(prices, rule, adjusted = TRUE)
  })
  expect_identical(table$status, c("ok", "warning"))
  expect_match(c(table$notes[1], table$message[2]), "1 day beyond the limit")
  expect_identical(is.na(c(table$message[1], table$notes[2])), c(TRUE, TRUE))
})

test_that("a series' name stands in for an unknown ticker", {
  prices <- data.frame(close = 1:3)
  market <- list(sz300999 = prices, b = structure(prices, ticker = "600999"))
  tell <- function(prices, rule) stop(attr(prices, "ticker"))
  table <- quiet_many(market, rule = price_rule(), prepare = tell)
  expect_identical(table$message, c("sz300999", "600999"))
  expect_identical(quiet_many(list(prices), rule = price_rule(), prepare = tell)$message, "")
})

test_that("names are decoded where they come in, and text like an escape stays as it is", {
  name <- "\u6d66\u53d1"
  gbk <- rawToChar(iconv(name, "UTF-8", "GBK", toRaw = TRUE)[[1]])
  market <- setNames(small_market(2), c(gbk, "<b2><d6>"))
  table <- fit_many(lapply(market, head, 290), limit_fit, keep = TRUE)
  expect_identical(table$series, c(name, "<b2><d6>"))
  expect_identical(fit_many(table, newdata = market)$nobs, c(300L, 300L))
  # An earlier release's table has the name as R escapes it.
  table$series[1] <- enc2utf8(gbk)
  expect_identical(fit_many(table, newdata = market)$nobs, c(300L, 300L))
})
