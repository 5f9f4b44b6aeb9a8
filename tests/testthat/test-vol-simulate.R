# A share that owes nothing to the model: a walk of 16 steps a day, whose volatility returns to 2%.
# Its high and low lie `reach` times as far from the close as the walk's own.
walking_share <- function(reach, days = 2000) {
  set.seed(1)
  volatility <- 0.02 * exp(arima.sim(list(ar = 0.97), days, sd = 0.08))
  walks <- apply(matrix(rnorm(16 * days), 16), 2, cumsum) / 4 * rep(volatility, each = 16)
  moves <- walks[16, ]
  close <- 100 * exp(cumsum(moves))
  end <- function(extreme) c(100, close * exp(reach * (apply(walks, 2, extreme) - moves)))
  prices <- data.frame(close = c(100, close), high = end(max), low = end(min))
  price_returns(round(prices, 3), price_rule(tick = 0.001))
}

test_that("long paths keep a steady share's volatility, be its ranges narrow or wide", {
  for (reach in c(0.75, 1.5)) {
    x <- walking_share(reach)
    paths <- as.matrix(simulate(limit_vol(x), 100, seed = 1, n_ahead = 1000))
    expect_lt(abs(log(mean(abs(paths[501:1000, ])) / mean(abs(x$return)))), 0.2)
  }
})

test_that("simulated ranges pull the slow state back, as those of a steady share do", {
  fit <- limit_vol(walking_share(1))
  pull <- function(days) {
    ends <- with(days, lapply(list(high, low), function(end) return + 100 * log(end / close)))
    spread <- pmax(ends[[1]], 0) - pmin(ends[[2]], 0) - 0.6 * abs(days$return)
    coef(lm(log(1.2 * spread / days$sigma + 0.5) ~ log(days$sigma)))[[2]]
  }
  columns <- c(high = "high", low = "low", close = "price", return = "return", sigma = "sigma")
  drawn <- lapply(columns, function(what) unlist(simulate(fit, 20, 1, what)))
  expect_lt(abs(pull(drawn) - pull(c(fit$data, list(sigma = fit$sigma)))), 0.035)
})
