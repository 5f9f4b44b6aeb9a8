simulated_days <- function(fit, steps, size) {
  paths <- simulate_days(fit, coming_days(fit, steps, NULL, NULL), size, keep = "hit")
  list(return = paths$values, hit = paths$hit)
}

test_that("simulated forecasts agree with exact ones at one step", {
  x <- limited_share(600, 4)
  set.seed(1)
  fits <- suppressWarnings(list(
    limit_garch(x, dist = "std", arma = c(1, 1)), limit_garch(x, "truncated", "ged", "egarch"),
    limit_garch(x, "clustered"), limit_garch(x, "none", likelihood = "density"),
    tick_garch(x, shift = TRUE), latent_garch(x, draws = 250), latent_garch(x, "tobit", draws = 250)
  ))
  size <- 1e5
  for (fit in fits) {
    paths <- simulated_days(fit, 1, size)
    for (sign in c(1, -1)) {
      exact <- predict(fit, level = 0.1, tail = if (sign > 0) "lower" else "upper")
      gap <- sign * (paths$return - exact$var)
      error <- 4 * sqrt(0.09 / size)
      expect_true(mean(gap < -1e-9) < 0.1 + error && mean(gap < 1e-9) > 0.1 - error)
      excess <- sign * pmin(gap, 0) / 0.1
      expect_lt(abs(exact$var + mean(excess) - exact$es), 4 * sd(excess) / sqrt(size))
      if (fit$spec$limits == "none") next
      chance <- if (sign > 0) exact$p_limit_down else exact$p_limit_up
      expect_lt(abs(mean(paths$hit == -sign) - chance), 4 * sqrt(chance / size))
    }
  }
})

test_that("cumulative risk and runs have their closed forms for independent days", {
  x <- as_price_returns(rep(c(-1, 1), 10), -1.5, 2)
  set.seed(1)
  plain <- predict(limit_fit(x, "none", fixed = c(mu = 0.1, sigma = 2)), 4, 0.05, n_paths = 2e5)
  expect_close(plain$cum_var, qnorm(0.05, 0.1 * 1:4, 2 * sqrt(1:4)), 0.015)
  expect_close(plain$cum_es, 0.1 * 1:4 - 2 * sqrt(1:4) * dnorm(qnorm(0.05)) / 0.05, 0.015)
  expect_true(all(is.na(plain$p_run_up[-1])))

  fit <- limit_fit(x, fixed = c(mu = 0, sigma = 4))
  runs <- predict(fit, 3, 0.01, n_paths = 2e5)
  expect_close(runs$p_run_down, pnorm(-1.5 / 4)^(1:3), 1e-10)
  expect_close(runs$p_run_up, pnorm(-2 / 4)^(1:3), 1e-10)
  expect_equal(runs$cum_var, -1.5 * 1:3)
  locked <- predict(fit, 2, n_paths = 2e5, type = "locked")
  expect_close(locked$at_least, c(1, pnorm(-1.5 / 4)^(1:2) + pnorm(-2 / 4)^(1:2)), 1e-10)
})

test_that("paths that tie with the value at risk, even to rounding, do not breach it", {
  set.seed(1)
  ticks <- matrix(sample(-3:3, 3 * 400, replace = TRUE), 3)
  totals <- apply(ticks, 2, cumsum)
  unit <- limit_fit(rnorm(50))$spec$unit
  for (sign in c(1, -1)) {
    request <- list(level = 0.125, lower_tail = sign > 0)
    found <- core_path_risks(0.1 * ticks, unit, request, numeric(), task_options(1L))
    var <- apply(sign * totals, 1, quantile, 0.125, type = 1, names = FALSE)
    expect_equal(found$cum_var, 0.1 * sign * var)
    expect_equal(found$cum_breach, rowMeans(sign * totals < var))
  }
})

test_that("the chance of a run is the share of simulated paths that have one", {
  x <- limited_share(600, 4)
  x <- x[seq_len(max(which(x$hit != 0))), ]
  wild <- c(omega = 8, alpha1 = 0.5, beta1 = 0.4)
  set.seed(1)
  fits <- suppressWarnings(list(
    limit_garch(x, arma = c(1, 0), fixed = c(wild, ar1 = 0.5)),
    limit_garch(x, "clustered", fixed = wild), tick_garch(x, shift = TRUE, fixed = wild),
    limit_garch(x, dist = "std", likelihood = "density", fixed = wild),
    latent_garch(x, fixed = wild, draws = 100), latent_garch(x, "tobit", fixed = wild, draws = 100)
  ))
  size <- 2e5
  unbroken <- function(at) vapply(1:3, function(k) mean(colSums(at[1:k, , drop = FALSE]) == k), 0)
  for (fit in fits) {
    hit <- simulated_days(fit, 3, size)$hit
    seen <- cbind(unbroken(hit < 0), unbroken(hit > 0))
    found <- as.matrix(predict(fit, 3, 0.01, n_paths = 1e5)[c("p_run_down", "p_run_up")])
    expect_lt(max(abs(found - seen) / sqrt(found / size)), 4)
  }
})

test_that("simple returns compound", {
  x <- price_returns(rep(c(10, 10.1), 10), price_rule(percent = 2), type = "simple")
  found <- predict(limit_fit(x, fixed = c(mu = 0, sigma = 20)), 3, 0.01)
  expect_equal(found$cum_var, 100 * (0.98^(1:3) - 1))
})

test_that("one step leaves the random numbers alone, and a forecast plots", {
  fit <- limit_garch(limited_share(300, 1))
  before <- .Random.seed
  found <- predict(fit)
  expect_identical(.Random.seed, before)
  expect_output(print(found), "^Forecast from 2020-10-27.*p_limit_up\n")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(found))
  expect_silent(plot(predict(fit, 10)))
  expect_cause(plot(found[c("step", "var")]), "argument")
})

test_that("a fit filters new days as a plain recursion does", {
  x <- limited_share(520, 1)
  v <- cbind(size = runif(521))
  fit <- suppressWarnings(limit_garch(x[1:500, ], arma = c(1, 0), vreg = v[1:500, , drop = FALSE]))
  theta <- as.list(coef(fit))
  m <- fit$mean
  h <- fit$sigma^2
  for (t in 501:521) {
    m[t] <- theta$mu + theta$ar1 * x$return[t - 1]
    h[t] <- theta$omega + theta$alpha1 * (x$return[t - 1] - m[t - 1])^2 + theta$beta1 * h[t - 1] +
      theta$vol_size * v[t]
  }
  found <- filter_returns(fit, x[501:520, ], vreg = v[501:520])
  expect_equal(found[c("mean", "sigma")], data.frame(mean = m[501:520], sigma = sqrt(h[501:520])))
  path <- list(mean = found$mean, sigma = found$sigma)
  expect_equal(
    sum(found$log_score),
    plain_log_likelihood(x[501:520, ], path, "censored", "norm", NULL, "interval")
  )
  expect_identical(filter_returns(fit, x, vreg = v[1:520]), found)
  expect_equal(sum(filter_returns(fit)$log_score), c(logLik(fit)))
  ahead <- predict(fit, newdata = x[490:520, ], vreg = v[490:521])
  expect_equal(ahead$sigma[1], sqrt(h[521]))
  expect_identical(ahead$origin[1], x$date[520])
  expect_message(none <- filter_returns(fit, x[1:500, ], vreg = v[1:500]), "no usable day")
  expect_identical(nrow(none), 0L)

  expect_cause(filter_returns(fit, x[501:520, ]), "regressors", "vreg")
  expect_cause(filter_returns(fit, limited_share(520, 2)), "new_data", "agree")
  expect_cause(filter_returns(fit, x$return), "new_data", "made as")
})

test_that("undated returns go on from the fit's, whether or not they repeat them", {
  returns <- limited_share(320, 1)$return
  fit <- limit_garch(returns[1:300])
  expect_identical(filter_returns(fit, returns[301:320]), filter_returns(fit, returns))
  expect_identical(filter_returns(fit, returns)$return, returns[301:320])
})

test_that("a sample's risks and their errors are those of the sorted values", {
  set.seed(1)
  values <- matrix(round(rt(3 * 999, 4), 1), 3)
  level <- c(0.05, 0.001, 0.3)
  plain <- do.call(rbind, lapply(1:3, function(row) {
    sorted <- sort(values[row, ])
    at <- function(deviations) {
      sorted[pmax(ceiling(999 * level + deviations * sqrt(999 * level * (1 - level))), 1)]
    }
    excess <- pmin(outer(sorted, at(0), "-"), 0)
    data.frame(
      var = at(0), es = at(0) + colMeans(excess) / level, var_se = (at(1) - at(-1)) / 2,
      es_se = apply(excess, 2, sd) / level / sqrt(999), breach = colMeans(excess < 0)
    )
  }))
  expect_equal(sample_risks(values, level, 2), plain)
  # 0.07 * 100 comes out just over 7.
  expect_identical(sample_risks(100:1 + 0, 0.07)$var, 7)
})
