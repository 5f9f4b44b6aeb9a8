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

test_that("a checkpoint goes stale with whatever a function or formula names", {
  market <- small_market(1)
  folder <- tempfile()
  # Whether the call made a new file.
  is_new <- function(...) {
    before <- length(list.files(folder))
    expect_false(fit_many(market, ..., checkpoint = folder)$status == "error")
    length(list.files(folder)) > before
  }
  check <- function(name, values, ...) {
    found <- vapply(values[c(1, 1, 2)], function(value) {
      assign(name, value, globalenv())
      is_new(...)
    }, NA)
    rm(list = name, envir = globalenv())
    expect_identical(unname(found), c(TRUE, FALSE, TRUE))
  }
  by_formula <- at_prompt(function(x, f) limit_fit(x, dist = eval(f[[2]], environment(f))))
  check("law", c("norm", "ged"), by_formula, f = at_prompt(~law))
  helpers <- at_prompt(list(function() "norm", function() "ged"))
  check("pick", helpers, at_prompt(function(x, pick = 1) limit_fit(x, dist = pick())))
  check("pick", helpers, at_prompt(function(x) limit_fit(x, dist = do.call("pick", list()))))
  check("pick", helpers, at_prompt(local({
    pick <- 1
    function(x) limit_fit(x, dist = pick())
  })))
})

test_that("a checkpoint goes stale with a helper in the user's own package", {
  skip_on_cran()
  skip_if_not_installed("callr")
  dir.create(file.path(source <- tempfile(), "R"), recursive = TRUE)
  dir.create(library <- tempfile())
  writeLines(c("Package: desk", "Version: 1.0"), file.path(source, "DESCRIPTION"))
  writeLines("export(model)", file.path(source, "NAMESPACE"))
  folder <- tempfile()
  shapes <- function(law) {
    code <- c(
      "model <- function(x) limitvol::limit_fit(x, dist = helper())", "helper <- function() law",
      sprintf("law <- \"%s\"", law)
    )
    writeLines(code, file.path(source, "R", "desk.R"))
    callr::rcmd("INSTALL", c("--no-test-load", "-l", library, source), fail_on_status = TRUE)
    asked <- list(small_market(1), folder)
    callr::r(libpath = c(library, .libPaths()), args = asked, function(x, to) {
      # As text, or R CMD check would take this package for a dependency.
      models <- eval(str2lang("list(desk::model, function(x) desk::model(x))"), globalenv())
      vapply(models, function(f) "shape" %in% names(limitvol::fit_many(x, f, checkpoint = to)), NA)
    })
  }
  expect_identical(c(shapes("norm"), shapes("norm"), shapes("ged")), rep(c(FALSE, TRUE), c(4, 2)))
  expect_length(list.files(folder), 4)
})
