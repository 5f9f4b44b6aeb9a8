sides <- c("rate_lower", "rate_upper", "slope_lower", "slope_upper")
row_six <- c(
  mu = 0, omega = 0.03, alpha1 = 0.11, beta1 = 0.86, setNames(c(0.6, 0.6, 0.85, -0.85), sides)
)

simulated_from <- function(theta, days, seed, bound = 3, ...) {
  frame <- as_price_returns(rep_len(c(-1, 1), days), -bound, bound)
  paths <- simulate(limit_garch(frame, "clustered", fixed = theta, ...), length(seed), seed[1])
  lapply(paths, as_price_returns, -bound, bound)
}

test_that("the vector likelihood is that of dlimit and plimit, with the right gradients", {
  x <- limited_share(61, 2)
  x[7:9, c("lower", "lower_outer")] <- -Inf
  cases <- expand.grid(
    dist = names(shapes), cluster = cluster_forms, likelihood = c("density", "interval"),
    variance = c("garch", "gjr", "egarch", "ngarch"), stringsAsFactors = FALSE
  )
  set.seed(1)
  for (case in split(cases, seq_len(nrow(cases)))) {
    theta <- c(
      mu = 0.1, ar1 = 0.1, omega = 0.4, alpha1 = 0.1, beta1 = 0.7,
      gamma1 = if (case$variance != "garch") 0.1, shape = shapes[[case$dist]],
      setNames(c(runif(2, 0.05, 0.99), rnorm(2, sd = 2) * (runif(2) > 0.2)), sides)
    )
    fit <- do.call(limit_garch, c(list(x, "clustered", arma = c(1, 0), fixed = theta), case))
    law <- daily_law(fit)
    daily <- if (case$likelihood == "density") {
      core_log_density(law, x$return)
    } else {
      core_moments(law, x$cell_lower, x$cell_upper, 0)[, 1]
    }
    expect_equal(c(logLik(fit)), sum(daily), tolerance = 1e-9)
    expect_derivatives(fit)
  }
})

test_that("a day's admissible prices have probabilities that sum to one", {
  x <- price_returns(
    data.frame(close = c(1, 90:110 / 100), reference = 1), price_rule(10, tick = 0.01)
  )
  for (limits in c("censored", "truncated", "clustered")) {
    for (dist in names(shapes)) {
      theta <- c(mu = 0.5, sigma = 4, shape = shapes[[dist]])
      if (limits == "clustered") theta[sides] <- c(0.4, 0.97, 0.2, 8)
      fit <- limit_fit(x, limits, dist, fixed = theta)
      daily <- core_garch_scores(core_model(fit$spec), observations(x, fit$spec), theta)$daily
      expect_equal(sum(exp(daily)), 1, tolerance = 1e-12)
    }
  }
})

test_that("row 6 of Lin's Table F.0.4 is recovered, with honest standard errors", {
  fits <- lapply(simulated_from(row_six, 5000, 1:40), function(x) {
    suppressWarnings(limit_garch(x, "clustered", fixed = c(mu = 0), start = row_six[-1]))
  })
  expect_true(all(sapply(fits, `[[`, "converged")))
  estimates <- sapply(fits, coef)[-1, ]
  spread <- apply(estimates, 1, sd)
  expect_lt(max(abs(rowMeans(estimates) - row_six[-1]) / (spread / sqrt(40))), 3.5)
  errors <- apply(sapply(fits, function(fit) sqrt(diag(vcov(fit)))), 1, median, na.rm = TRUE)
  expect_close(errors[c(1:3, 6:7)], spread[c(1:3, 6:7)], 0.4)
})

test_that("no random start beats the default search on real stocks", {
  starts <- if (identical(Sys.getenv("NOT_CRAN"), "true")) 50 else 5
  set.seed(1)
  for (name in grep("^limits", names(stock_markets), value = TRUE)) {
    x <- real_returns(name)
    # On a coarse grid a pile can lie within the limit's own cell, and end on a bound.
    fit <- suppressWarnings(limit_garch(x, "clustered"))
    expect_true(fit$converged)
    others <- replicate(starts, {
      rate <- ifelse(runif(2) < 0.5, runif(2, 0.05, 0.9), 1 - 10^runif(2, -3, -1))
      slope <- c(-1, 1) * runif(2, -4, 5) / ((1 - rate) * usual_reach(x))
      start <- c(
        alpha1 = runif(1, 0.03, 0.2), beta1 = runif(1, 0.6, 0.92), setNames(c(rate, slope), sides)
      )
      logLik(suppressWarnings(limit_garch(x, "clustered", start = start)))
    })
    expect_lt(max(others) - logLik(fit), 0.5)
  }
  expect_gt(nrow(fit$maxima), 1)
  expect_output(print(summary(fit)), "Maxima found")
})

test_that("the search is the same on one thread and two, and warns of a density's spike", {
  x <- limited_share(1500, 12)
  fit <- function(...) suppressWarnings(limit_garch(x, "clustered", ...))
  expect_identical(fit(threads = 1)$maxima, fit(threads = 2)$maxima)
  expect_match(fit(likelihood = "density")$notes[["bound"]], "rate_.*spike")
  one_sided <- suppressWarnings(limit_fit(as_price_returns(x$return, upper = 5), "clustered"))
  expect_identical(one_sided$free, c("mu", "sigma", "rate_upper", "slope_upper"))
})

test_that("bootstrap errors agree with the Hessian's, on any number of threads", {
  x <- limited_share(1000, 3)
  for (limits in c("censored", "truncated")) {
    fit <- limit_fit(x, limits)
    errors <- function(threads) with_seed(1, vcov(fit, "bootstrap", draws = 300, threads = threads))
    expect_identical(errors(1), errors(2))
    expect_close(sqrt(diag(errors(2))), sqrt(diag(vcov(fit))), 0.15)
  }
})

test_that("spillover follows a plain recursion, and is recovered", {
  spill <- c(
    spill_mean_lower = 0.2, spill_mean_upper = -0.15, spill_var_lower = 0.1, spill_var_upper = 0.05
  )
  theta <- c(
    mu = 0, omega = 0.8, alpha1 = 0.1, beta1 = 0.7, setNames(c(0.8, 0.8, -2, 2), sides), spill
  )
  x <- simulated_from(theta, 4000, 4, spillover = TRUE)[[1]]
  held <- limit_garch(x[1:100, ], "clustered", spillover = TRUE, fixed = theta)
  y <- x$return[1:100]
  m <- 0
  h <- 0.8 + 0.8 * mean(y^2)
  for (t in 1:100) {
    latent <- map_returns(
      y[t], "latent", m[t], sqrt(h[t]), lower = -3, upper = 3, rate = 0.8, slope = c(-2, 2)
    )
    weights <- unname(spill[c(1, 3) + (latent > 0)]) * (abs(latent) > 3)
    m[t + 1] <- weights[1] * (latent - y[t])
    h[t + 1] <- 0.8 + 0.1 * (y[t] - m[t])^2 + 0.7 * h[t] + weights[2] * (latent - y[t])^2
  }
  expect_gt(sum(m != 0), 5)
  expect_equal(c(fitted(held), predict(held)$mean[1]), m)
  expect_equal(c(sigma(held), predict(held)$sigma[1]), sqrt(h))
  expect_derivatives(held)
  fit <- limit_garch(x, "clustered", spillover = TRUE)
  # The variance barely moves here, so beta1 is ill described by a standard error. The likelihood
  # ratio covers all parameters.
  ratio <- 2 * c(logLik(fit) - logLik(update(fit, fixed = theta)))
  expect_true(fit$converged && ratio > 0 && ratio < qchisq(0.999, 12))
  expect_lt(max((abs(coef(fit) - theta) / sqrt(diag(vcov(fit))))[names(spill)]), 3.5)
  expect_gt(logLik(fit), logLik(update(fit, spillover = FALSE)))
  expect_cause(limit_garch(x, spillover = TRUE), "argument", "clustered")
})

test_that("the steady state is that of Lin's Table I.0.1 for TsingHuaTongFang", {
  theta <- c(
    mu = 0, omega = 0.2214, alpha1 = 0.0301, beta1 = 0.9081,
    setNames(c(0.5086, 0.6967, 0.1584, 0.6861), sides)
  )
  x <- as_price_returns(c(-1, 1), 100 * log(0.9), 100 * log(1.1))
  found <- steady_state(limit_garch(x, "clustered", fixed = theta))
  expect_close(unlist(found), c(2.2069, 1.8928, -4.7742, 4.3188, 1.0425, 0.9507), 1e-4)
})

test_that("without limits, the steady state and the simulated moments are the textbook's", {
  set.seed(5)
  y <- rnorm(300)
  for (variance in c("gjr", "egarch", "ngarch", "garch")) {
    theta <- c(
      mu = 0, omega = 0.2, alpha1 = 0.1, beta1 = 0.8, gamma1 = if (variance != "garch") 0.1
    )
    fit <- limit_garch(y, variance = variance, fixed = theta)
    expect_equal(steady_state(fit)$sigma, steady_state(fit)$textbook_sigma)
  }
  table <- simulated_moments(fit, n = 2e5)
  expect_identical(table$model, c("sample", "fit"))
  expect_close(c(table$variance[2], table$kurtosis[2]), c(2, 3 * 0.19 / 0.17), 0.05)
  expect_equal(table$score[2], sum((table[2, 2:7] - table[1, 2:7])^2))
  pdf(NULL)
  on.exit(dev.off())
  curves <- plot_distributions(flat = limit_fit(y, fixed = c(mu = 0, sigma = 1)), fit)
  expect_equal(curves$flat[2:60], pnorm(curves$return[2:60]))
  expect_equal(plot_widths(c(2, 40))$kurtosis[c(2, 4)], c(3, 3))
  expect_cause(simulated_moments(fit, limit_fit(-y)), "not_comparable")
})
