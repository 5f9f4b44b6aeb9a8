quiet_backtest <- function(...) {
  suppressWarnings(backtest(...), classes = "limitvol_warning_windows")
}

test_that("each row is the forecast of a fresh fit to its window", {
  x <- limited_share(900, 1)
  v <- runif(900)
  for (window in c("moving", "expanding")) {
    fit <- limit_garch(x, dist = "std", arma = c(1, 0), xreg = v, fixed = c(shape = 8))
    rows <- as.data.frame(backtest(fit, 50, 2, window))
    expect_identical(rows$date, rep(x$date[851:900], each = 2))
    expect_identical(rows$origin, rep(x$date[850:899], each = 2))
    for (end in c(850, 862, 898)) {
      days <- (if (window == "moving") end - 849 else 1):end
      fresh <- update(fit, x = x[days, ], xreg = v[days])
      both <- rbind(
        predict(fresh, xreg = v[end + 1]),
        predict(fresh, newdata = x[end + 1, ], xreg = v[end + 1:2])
      )
      columns <- c("var", "es", "mean", "sigma", "p_limit_down", "p_limit_up")
      found <- rows[rows$date %in% x$date[end + 1:2], columns]
      expect_equal(found, both[columns], tolerance = 1e-4, ignore_attr = TRUE)
    }
  }
})

test_that("changing later data leaves earlier forecasts identical", {
  x <- limited_share(500, 1)
  close <- c(20, x$close)
  set.seed(9)
  close[472:501] <- round(close[471] * cumprod(sample(c(0.96, 1.04), 30, TRUE)), 2)
  prices <- data.frame(date = c(x$date[1] - 1, x$date), close)
  changed <- suppressWarnings(
    price_returns(prices, price_rule(percent = 5, tick = 0.01)), "limitvol_warning_pile"
  )
  models <- list(
    function(x) limit_garch(x, dist = "std", arma = c(1, 1)),
    function(x) limit_garch(x, "clustered"), function(x) tick_garch(x, shift = TRUE),
    function(x) limit_garch(x, variance = "egarch", likelihood = "density"),
    function(x) latent_garch(x, draws = 20, warmup = 30, control = list(particles = 100))
  )
  for (model in models) {
    rows <- lapply(list(x, changed), function(x) {
      fit <- suppressWarnings(model(x))
      set.seed(1)
      as.data.frame(quiet_backtest(fit, 60, if (inherits(fit, "latent_garch")) 20 else 2))
    })
    columns <- c("var", "es", "p_violation", "mean", "sigma", "p_limit_down", "status")
    known <- rows[[1]]$origin <= x$date[470]
    expect_false(anyNA(rows[[1]]$var))
    expect_identical(rows[[1]][known, columns], rows[[2]][known, columns])
    expect_true(all(rows[[1]]$sigma[!known] != rows[[2]]$sigma[!known]))
  }
})

test_that("threads change nothing", {
  for (limits in c("censored", "clustered")) {
    fit <- suppressWarnings(limit_garch(limited_share(400, 2), limits))
    expect_identical(quiet_backtest(fit, 45, threads = 1), quiet_backtest(fit, 45, threads = 2))
  }
})

test_that("a window that fails is recorded, and the others go on", {
  set.seed(1)
  returns <- c(numeric(45), rnorm(60), numeric(45), rnorm(30))
  fit <- limit_fit(returns)
  expect_warning(result <- backtest(fit, 140, level = 0.1), class = "limitvol_warning_windows")
  rows <- as.data.frame(result)
  constant <- vapply(40:179, function(end) all(returns[end - 0:39] == 0), NA)
  expect_match(rows$status[constant], "failed: .*constant")
  expect_identical(is.na(rows$var), constant)
  expect_identical(unique(rows$status[!constant]), "ok")
  expect_identical(summary(result)$risk$days, sum(!constant))
  expect_output(print(result), "No forecast for 12 days")

  latent <- quiet_latent(returns, dist = "norm", draws = 20, warmup = 20)
  rows <- as.data.frame(quiet_backtest(latent, 140, 50, level = 0.1))
  expect_identical(startsWith(rows$status, "failed"), 1:140 <= 50)
  expect_cause(backtest(fit, 175), "too_short", "n_test")
  expect_cause(backtest(returns), "argument", "fit")
})

test_that("the in-sample mode uses the fit's own path, and the summary matches plain R", {
  x <- limited_share(1500, 3)
  fit <- limit_garch(x, "none", likelihood = "density")
  result <- backtest(fit, level = 0.05, in_sample = TRUE)
  rows <- as.data.frame(result)
  expect_equal(rows$var, qnorm(0.05, fit$mean, fit$sigma))
  expect_equal(rows$es, fit$mean - fit$sigma * dnorm(qnorm(0.05)) / 0.05)
  expect_equal(rows$pit, pnorm(x$return, fit$mean, fit$sigma))
  expect_true(is.na(rows$origin[1]))

  found <- summary(result)
  gap <- x$return - rows$var
  expect_equal(found$risk$failure_rate, mean(gap < 0))
  expect_equal(found$risk$mean_squared_shortfall, mean(gap[gap < 0]^2))
  expect_equal(found$risk$quantile_loss, mean(ifelse(gap < 0, -0.95 * gap, 0.05 * gap)))
  tests <- var_test(x$return, rows$var, 0.05)
  expect_equal(c(found$risk$kupiec, found$risk$conditional_coverage), tests$statistic[-2])
  expect_equal(found$overall$log_score, c(logLik(fit)) / 1500)
  z <- qnorm(rows$pit)
  gain <- c(logLik(lm(z[-1] ~ z[-1500]))) - sum(dnorm(z[-1], log = TRUE))
  expect_equal(found$overall$pit_test, 2 * gain)
  down <- pnorm(x$lower, fit$mean, fit$sigma)
  expect_equal(found$limits$brier[1], mean((down - (x$hit < 0))^2))
  expect_equal(sum(found$calibration$observed), sum(x$hit != 0))
  expect_output(print(found), "In sample.*Kupiec.*PIT test.*Limit days")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(result, c("var", "pit")))
})

test_that("a dividend moves the grid of returns, and violations are strict", {
  close <- rep(c(10, 9.9), 10)
  prices <- data.frame(close, dividend = replace(0 * close, 20, 0.33))
  x <- price_returns(prices, price_rule(percent = 5, tick = 0.1))
  fit <- limit_fit(x, fixed = c(mu = 0, sigma = 2))
  rows <- as.data.frame(backtest(fit, 1, level = c(0.2, 0.001), in_sample = TRUE))
  # The limit is 9.2, and the 20% quantile of the price is 9.503.
  expect_equal(rows$var, 100 * log((c(9.5, 9.2) + 0.33) / 10))
  expect_equal(rows$p_violation, c(pnorm(100 * log((9.45 + 0.33) / 10) / 2), 0))
})

test_that("under the true model the tests keep their size, where nominal levels do not", {
  skip_on_cran()
  # The chance of limit-down often passes 5%, and the tick is most of a standard deviation.
  rule <- price_rule(absolute = 3, tick = 1)
  theta <- c(mu = 0, omega = 0.002, alpha1 = 0.2, beta1 = 0.75)
  frame <- limit_garch(price_returns(rep_len(c(1000, 1002), 1001), rule), fixed = theta)
  paths <- simulate(frame, 400, seed = 1, what = "price")
  p_values <- vapply(paths, function(close) {
    fit <- limit_garch(price_returns(c(1000, close), rule), fixed = theta)
    result <- backtest(fit, 800, 800, level = 0.1)
    found <- summary(result)
    rows <- as.data.frame(result)
    c(
      unlist(found$risk[c("kupiec_p", "conditional_coverage_p", "es_test_p")]),
      found$overall$pit_test_p, found$limits$p_value,
      var_test(rows$return, rows$var, 0.1)$p_value[1], mean(rows$p_violation == 0)
    )
  }, numeric(8))
  expect_lt(max(abs(rowMeans(p_values[1:6, ] < 0.05) - 0.05)), 3.5 * sqrt(0.05 * 0.95 / 400))
  expect_gt(mean(p_values[7, ] < 0.05), 0.9)
  expect_gt(mean(p_values[8, ]), 0.05)
})

test_that("the tests reject a model with tails too thin", {
  set.seed(1)
  fit <- limit_fit(rt(3000, 3), fixed = c(mu = 0, sigma = 1))
  for (tail in c("lower", "upper")) {
    found <- summary(backtest(fit, tail = tail, in_sample = TRUE))
    expect_lt(max(found$risk$kupiec_p, found$risk$es_test_p, found$overall$pit_test_p), 1e-4)
    expect_true(all(found$risk$es_test > 0))
  }
})

test_that("compare_fits ranks only likelihoods that measure the same thing", {
  x <- limited_share(800, 1)
  censored <- limit_garch(x)
  plain <- update(censored, limits = "none")
  table <- compare_fits(plain, censored)
  expect_identical(table$model, c("censored", "plain"))
  expect_equal(table$BIC, BIC(censored, plain)$BIC)
  expect_identical(table$evidence, c("best", "very strong"))
  expect_identical(
    evidence_against(c(1, 3, 7, 11)), c("bare mention", "positive", "strong", "very strong")
  )
  density <- update(censored, likelihood = "density")
  expect_cause(compare_fits(censored, density), "not_comparable", "same `likelihood`")
  no_mass <- update(density, limits = "none")
  expect_cause(compare_fits(density, no_mass), "not_comparable", "interval")
  expect_cause(compare_fits(censored, update(censored, x = x[-1, ])), "not_comparable", "same days")
  latent <- quiet_latent(x, draws = 100, control = list(particles = 200))
  expect_setequal(compare_fits(list(a = density, b = latent))$model, c("a", "b"))
  expect_cause(compare_fits(censored, latent), "not_comparable", "latent_garch")
})

test_that("compare_fits tests backtests' losses as a regression with Newey-West errors does", {
  skip_if_not_installed("sandwich")
  x <- limited_share(800, 1)
  first <- backtest(limit_garch(x), 300, 50)
  second <- backtest(limit_fit(x, "none"), 300, 50)
  table <- compare_fits(first, second)
  expect_identical(unique(table$loss), c("quantile", "log", "brier"))
  expect_equal(table$mean[c(2, 4)], tidy(second)$quantile_loss)
  gap <- (first$forecasts$log_score - second$forecasts$log_score)[c(TRUE, FALSE)]
  error <- sqrt(c(sandwich::NeweyWest(lm(gap ~ 1), lag = 6, prewhite = FALSE)))
  expect_equal(table$dm_statistic[5:6], c(NA, mean(gap) / error))

  density <- backtest(limit_garch(x, likelihood = "density"), 300, 50)
  expect_message(table <- compare_fits(first, density), class = "limitvol_message_not_comparable")
  expect_false("log" %in% table$loss)
  expect_cause(compare_fits(first, backtest(limit_garch(x), 200, 50)), "not_comparable", "n_test")
  expect_cause(compare_fits(first, limit_garch(x)), "not_comparable")
})
