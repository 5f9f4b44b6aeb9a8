prices <- stormy_prices(3, 500)
prices <- prices[prices$series == "S01", -1][-(201:230), ]
prices$reference <- c(20, head(prices$close, -1))
prices[201, c("reference", "high", "low")] <- prices$close[201]
gridded <- price_returns(prices, ten_percent)

for (form in c("on a grid", "without one")) {
  test_that(paste("a share alone has the terms of their help page,", form), {
    x <- gridded
    if (form == "without one") x <- quietly(price_returns(prices, price_rule(10), adjusted = TRUE))
    if (form == "without one") x[c("high", "low")] <- NULL
    fit <- limit_vol(x)
    share <- plain_share(fit, prices$date[1])
    features <- plain_days(list(share))[[1]]
    expect_true(all(rowSums(simplify2array(features) != 0)[c("break", "surge", "run_up")] > 0))
    laws <- plain_shared_laws(share, features, fit$terms)
    expect_equal(
      filter_returns(fit)$log_score, vapply(laws, `[[`, 0, "log_score"), tolerance = 1e-9
    )
    expect_equal(c(logLik(fit)), sum(filter_returns(fit)$log_score))
    expect_identical(coef(fit), coef(limit_vol(x, terms = FALSE)))
  })
}

test_that("with a stretched tail, risk and draws are those of quadrature", {
  x <- quietly(as_price_returns(gridded$return, -12, 12, gridded$date))[1:100, ]
  fit <- limit_vol(x)
  fit$terms <- data.frame(part = c("tail", "down"), feature = "one", weight = c(0.5, -6))
  share <- plain_share(fit, prices$date[1])
  law <- plain_shared_laws(share, plain_days(list(share))[[1]], fit$terms)[[100]]
  below <- function(r) law$chances[1] * law$cdf(law$z(r)) + law$chances[3]
  for (level in c(0.03, 0.15)) {
    found <- forecast_days(fit, 1, level, TRUE)
    expect_equal(below(found$var), level)
    expect_equal(
      found$es, found$var - integrate(below, -12, found$var, rel.tol = 1e-9)$value / level
    )
  }
  risk <- predict(fit, level = 0.03)
  drawn <- unlist(simulate(fit, 40000, seed = 1, n_ahead = 1))
  expect_lt(abs(mean(drawn < risk$var) - 0.03), 4 * sqrt(0.03 / 40000))
})

test_that("a long break and a listing widen the next day, and a month's step does not", {
  fit <- limit_vol(gridded)
  width <- function(fit, days) predict(fit, dates = max(fit$data$date) + days)$sigma[1]
  plain <- limit_vol(gridded, terms = FALSE)
  expect_gt(width(fit, 90) / width(fit, 3), 1.5 * width(plain, 90) / width(plain, 3))
  monthly <- as_price_returns(gridded$return[1:60], date = as.Date("2000-01-01") + 30 * 1:60)
  expect_identical(vol_series(limit_vol(monthly))$missed, integer(60))
  rule <- function(...) market_rule("shanghai", ...)
  first_scale <- function(rule) limit_vol(price_returns(prices, rule))$scale[1]
  weight <- fit$terms$weight[fit$terms$feature == "youth"]
  expect_equal(first_scale(rule(listed = prices$date[1])) / first_scale(rule()), exp(weight))
})

test_that("the terms follow the prior, and stay off where they were off", {
  expect_null(quietly(limit_vol(gridded, prior = NULL))$terms)
  expect_null(update(limit_vol(gridded, terms = FALSE), x = gridded[1:300, ])$terms)
  old <- market_prior()
  old$terms <- NULL
  expect_identical(predict(limit_vol(gridded, old)), predict(limit_vol(gridded, terms = FALSE)))
  expect_identical(
    update(limit_vol(gridded, old), prior = market_prior())$terms, market_prior()$terms
  )
  expect_cause(limit_vol(gridded, terms = "yes"), "argument", "`terms`")
})
