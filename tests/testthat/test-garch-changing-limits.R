test_that("a forecast uses the rule of the coming day", {
  prices <- vol_prices(300, 1, rule = price_rule(10, tick = 0.01))
  prices$date <- rev(
    Filter(function(day) format(day, "%u") < "6", as.Date("2020-08-21") - 0:500)[1:301]
  )
  x <- price_returns(prices, market_rule("chinext"))
  set.seed(1)
  latent <- quiet_latent(x, dist = "std", draws = 50, warmup = 50, chains = 1)
  for (fit in list(limit_vol(x), limit_fit(x, dist = "std"), latent)) {
    risk <- function(...) predict(fit, level = 1e-7, ...)
    limit <- function(percent) {
      100 * log(
        limit_prices(prices$close[301], price_rule(percent, tick = 0.01))[[1]] / prices$close[301]
      )
    }
    expect_identical(risk()$date, as.Date("2020-08-24"))
    expect_equal(c(risk()$var, risk(rule = price_rule(5))$var), c(limit(20), limit(5)))
    expect_equal(risk(dates = "2020-08-22")$var, limit(10))
    earlier <- suppressWarnings(update(fit, x = x[1:299, ], fixed = replace(coef(fit), "mu", 0)))
    paths <- simulate(earlier, 5000, 1, "hit", n_ahead = 2)
    expect_identical(rownames(paths), c("2020-08-21", "2020-08-24"))
    expect_cause(risk(dates = "2020-08-21"), "dates", "after 2020-08-21")
    expect_cause(risk(n_ahead = 2, dates = "2020-08-24"), "argument", "dates")
    expect_cause(simulate(fit, rule = price_rule(5)), "argument", "n_ahead")
  }
})

test_that("a real ChiNext share's shortfall doubles with its limit", {
  x <- real_returns("limits/cn_sz300059.csv")
  fit <- limit_garch(x[x$date <= "2020-08-21", ], dist = "std")
  expect_lt(predict(fit, level = 0.01)$es, -13)
  expect_gt(predict(fit, level = 0.01, rule = price_rule(10))$es, -10.6)
})

test_that("coming days follow the data's own week", {
  sunday <- as.Date("2024-01-07") + rep(7 * 0:11, each = 5) + 0:4
  fit <- limit_fit(as_price_returns(sin(1:60), date = sunday))
  expect_identical(format(predict(fit, 2, 0.01)$date, "%u"), c("7", "1"))
})

clustered <- c(
  mu = 0, sigma = 2, shape = 4, rate_lower = 0.8, rate_upper = 0.9, slope_lower = -2,
  slope_upper = 5
)

test_that("a cluster rises as much under another limit, in the likelihood and in forecasts", {
  limit <- rep(c(5, 10), c(30, 20))
  x <- as_price_returns(limit * c(0.85, -0.95, 0.97, 0.1, -0.3), -limit, limit)
  for (cluster in cluster_forms) {
    theta <- if (cluster == "polynomial") abs(clustered) else clustered
    fit <- limit_fit(x, "clustered", "std", cluster = cluster, fixed = theta)
    density <- function(r, limit) {
      edges <- limit * c(-0.8, 0.9)
      depth <- pmax(edges[1] - r, r - edges[2], 0) * 5 / limit
      slope <- ifelse(r < 0, 2, 5)
      rise <- if (cluster == "polynomial") (1 + depth)^slope else exp(slope * depth)
      plain_density(pmin(pmax(r, edges[1]), edges[2]) / 2, "std", 4) * rise
    }
    total <- function(limit) {
      knots <- limit * c(-1, -0.8, 0.9, 1)
      sum(
        mapply(
          function(a, b) integrate(density, a, b, limit, rel.tol = 1e-10)$value, knots[-4],
          knots[-1]
        )
      )
    }
    expected <- log(mapply(density, x$return, limit) / vapply(limit, total, 0))
    expect_equal(c(logLik(fit)), sum(expected))
    expect_equal(filter_returns(fit)$log_score, expected)
    expect_derivatives(fit)
    expect_equal(c(logLik(update(fit, x = x[31:50, ]))), sum(expected[31:50]))
    var <- predict(fit, level = 0.001, tail = "upper")$var
    expect_equal(integrate(density, var, 10, 10)$value / total(10), 0.001, tolerance = 1e-4)
  }
  cells <- price_returns(
    data.frame(
      close = c(10, 10.49, 10, 10.95, 9.9), lower = c(0, 9.5, 9.97, 9, 9.86),
      upper = c(0, 10.5, 11, 11, 12)
    ),
    price_rule(tick = 0.01)
  )
  fit <- limit_fit(cells, "clustered", "std", fixed = clustered)
  expect_equal(sum(filter_returns(fit)$log_score), c(logLik(fit)))
  expect_derivatives(fit)
})

test_that("a saved clustered fit keeps its answers, and warns under another limit", {
  old <- readRDS(test_path("fixtures", "format-1", "clustered.rds"))$object
  expect_silent(predict(old))
  expect_warning(predict(old, rule = price_rule(20)), class = "limitvol_warning_other_limit")
  wider <- price_returns(
    data.frame(date = old$data$date[300] + 0:1, close = old$data$close[300]),
    price_rule(20, tick = 0.01)
  )
  expect_warning(advance(old, wider), class = "limitvol_warning_other_limit")
  expect_silent(predict(suppressWarnings(update(old)), rule = price_rule(20)))
})

test_that("a real clustered fit survives Korea's wider limit", {
  x <- real_returns("limits/kr_053800.csv")
  days <- filter_returns(limit_garch(x[x$date < "2015-06-15", ], "clustered", "std"), x)
  expect_lt(sum(days$p_limit_down + days$p_limit_up), 10)
})
