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
