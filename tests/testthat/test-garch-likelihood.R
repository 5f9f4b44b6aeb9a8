x <- limited_share(61, 2)
set.seed(3)
xreg <- rnorm(61)
vreg <- runif(61)

parameters_for <- function(variance, shape, order, in_mean) {
  lags <- function(name, values, count) setNames(values, paste0(name, 1:2))[seq_len(count)]
  c(
    mu = 0.1, ar1 = 0.1, ar2 = -0.05, ma1 = if (order[1] == 2) 0.2, xreg1 = 0.3,
    in_mean = if (in_mean != "none") 0.05, omega = if (variance == "egarch") 0.2 else 0.6,
    lags("alpha", c(0.1, 0.04), order[1]), lags("beta", c(0.7, 0.1), order[2]),
    switch(variance,
      garch = NULL, component = c(rho = 0.9, phi = 0.05), lags("gamma", c(0.08, -0.02), order[1])
    ),
    delta = if (variance == "aparch") 1.4, vol_vreg1 = if (order[1] == 2) 0.1, shape
  )
}

cases <- expand.grid(
  limits = c("censored", "truncated", "none"), dist = names(laws),
  likelihood = c("density", "interval"), lags = 1:2, stringsAsFactors = FALSE
)
cases$in_mean <- rep_len(c("none", "sigma", "none", "variance", "none"), nrow(cases))

for (variance in c("garch", "gjr", "egarch", "ngarch", "aparch", "tgarch", "component")) {
  test_that(paste(variance, "matches a plain recursion, and its gradients finite differences"), {
    expect_true(all(c(-1, 1) %in% x$hit))
    for (case in split(cases, seq_len(nrow(cases)))) {
      order <- rep(case$lags, 2)
      theta <- parameters_for(variance, laws[[case$dist]], order, case$in_mean)
      fit <- limit_garch(
        x, case$limits, case$dist, variance, order, c(2, case$lags - 1), xreg,
        if (case$lags == 2) vreg,
        likelihood = case$likelihood, fixed = theta, in_mean = case$in_mean
      )
      expect_identical(coef(fit), theta)
      path <- plain_filter(x$return, theta, variance, case$dist, xreg, vreg, case$in_mean)
      expect_equal(unname(sigma(fit)), path$sigma, tolerance = 1e-9)
      expect_equal(
        c(logLik(fit)),
        plain_log_likelihood(x, path, case$limits, case$dist, laws[[case$dist]], case$likelihood),
        tolerance = 1e-9
      )
      expect_derivatives(fit)
    }
  })
}

test_that("constant variance and pure ARCH have the gradients of finite differences", {
  expect_derivatives(limit_fit(x, dist = "std", fixed = c(mu = 0.1, sigma = 2, shape = 4)))
  expect_derivatives(limit_garch(x, order = c(1, 0), fixed = c(mu = 0, omega = 3, alpha1 = 0.2)))
})

test_that("a limit 40 deviations out stays finite, with its gradient", {
  far <- as_price_returns(c(0, -40), lower = -40)
  fit <- limit_fit(far, fixed = c(mu = 0, sigma = 1))
  expect_equal(c(logLik(fit)), dnorm(0, log = TRUE) + pnorm(-40, log.p = TRUE))
  expect_derivatives(fit)
})

test_that("as the tick shrinks, the interval likelihood becomes the density times the width", {
  set.seed(4)
  prices <- round(100 * exp(cumsum(rnorm(50, sd = 0.01))), 4)
  for (tick in c(1e-4, 1e-8)) {
    fine <- price_returns(prices, price_rule(tick = tick))
    at <- function(likelihood) {
      limit_fit(
        fine, dist = "std", likelihood = likelihood, fixed = c(mu = 0, sigma = 1, shape = 5)
      )
    }
    widths <- sum(log(fine$cell_upper - fine$cell_lower))
    expect_equal(c(logLik(at("interval"))), c(logLik(at("density"))) + widths, tolerance = 1e-9)
  }
})
