# What every recursion in the core's table must do. A new one is tested here without being listed.
x <- limited_share(1500, 7, function(n) rt(n, 6) * sqrt(4 / 6))

# A skewed model at its second start, with every parameter moved off zero.
model_of <- function(variance, data = x, ...) {
  spec <- suppressWarnings(limit_garch(data, dist = "sstd", variance = variance, ...))$spec
  theta <- parameter_table(spec, data, NULL, NULL)$starts[, 2]
  theta <- replace(theta + 0.03 * (theta == 0), c("skew", "shape"), c(0.7, 9))
  limit_garch(data, dist = "sstd", variance = variance, fixed = theta, ...)
}

for (variance in moving_recursions()) {
  test_that(paste(variance, "has the gradients of differences, at any order and in the mean"), {
    for (order in list(c(1, 1), c(2, 1), c(1, 2), c(1, 0))) {
      for (in_mean in in_mean_forms) {
        expect_derivatives(model_of(
          variance, x[1:80, ], order = order, in_mean = in_mean, arma = rep(order[1] - 1, 2),
          vreg = if (order[2] == 2) cos(1:80)^2
        ))
      }
    }
  })

  test_that(paste(variance, "simulates what it filters"), {
    fit <- model_of(variance, in_mean = "sigma", order = c(2, 1))
    path <- function(what) simulate(fit, seed = 1, what = what)[[1]]
    fit$data$return <- path("return")
    expect_equal(filter_returns(fit)$sigma, path("sigma"), tolerance = 1e-10)
  })

  test_that(paste(variance, "persists and rests as its simulated paths do"), {
    fit <- model_of(variance, as_price_returns(x$return))
    power <- state_power(recursion_of(fit$spec), coef(fit))
    rest <- steady_state(fit)
    expect_equal(rest$sigma, rest$textbook_sigma)
    expect_lt(glance(fit)$persistence, 1)
    sigmas <- simulate(fit, 300, seed = 1, what = "sigma")[-(1:700), ]
    means <- colMeans(to_state(as.matrix(sigmas), power))
    expect_lt(abs(mean(means) - to_state(rest$sigma, power)), 4 * sd(means) / sqrt(300))
  })

  test_that(paste(variance, "converges to the same fit in any unit, and serves every method"), {
    fit_in <- function(unit) {
      scaled <- as_price_returns(unit * x$return, unit * x$lower, unit * x$upper)
      suppressWarnings(limit_garch(scaled, dist = "sstd", variance = variance))
    }
    fit <- fit_in(1)
    expect_true(fit$converged)
    expect_close(sigma(fit_in(0.01)), sigma(fit) / 100, 1e-4)
    expect_false(anyNA(predict(fit, 3, n_paths = 200)))
    expect_false(anyNA(suppressWarnings(backtest(fit, 20, 10))$forecasts$es))
    expect_true(all(diff(news_impact(fit, c(2, 3, 4))) > 0))
    expect_output(print(summary(fit)), recursion_of(fit$spec)$label)
  })
}
