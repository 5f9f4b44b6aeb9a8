# What tools/fixtures.R saves, and what the tests ask of it again.
fixture_returns <- function() simulated_returns()[1:300, ]

fixture_answers <- function(object) {
  if (inherits(object, "limit_backtest")) {
    return(list(rows = as.data.frame(object), summary = as.data.frame(summary(object)$risk)))
  }
  list(
    coef = coef(object), vcov = vcov(object), sigma = sigma(object), tidy = tidy(object),
    lower = if (!inherits(object, "ordinal_sv")) predict(object),
    upper = if (!inherits(object, "ordinal_sv")) predict(object, level = 0.1, tail = "upper")
  )
}

# Whole cents, so that the data are the same to the last bit on every platform.
fixture_market_run <- function(checkpoint) {
  close <- round(100 * fixture_returns()$close) / 100
  market <- list(first = close[1:150], second = close[151:300])
  market <- lapply(market, function(close) data.frame(close))
  rule <- price_rule(percent = 10, tick = 0.01)
  fit_many(market, limit_fit, dist = "laplace", rule = rule, keep = TRUE, checkpoint = checkpoint)
}
