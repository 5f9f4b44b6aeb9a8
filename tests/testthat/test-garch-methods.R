x <- limited_share(1500, 12)
fit <- limit_garch(x)

test_that("dates reach every result", {
  dates <- format(x$date)
  for (values in list(fitted(fit), sigma(fit), residuals(fit), residuals(fit, "quantile"))) {
    expect_named(values, dates)
  }
  expect_identical(augment(fit)$date, x$date)
  expect_identical(rownames(simulate(fit, seed = 1)), dates)
  expect_identical(predict(fit)$origin, rep(max(x$date), 2))
  skip_if_not_installed("xts")
  expect_named(sigma(limit_garch(xts::xts(x$return, x$date))), dates)
})

test_that("sandwich and lmtest work", {
  skip_if_not_installed("sandwich")
  skip_if_not_installed("lmtest")
  wider <- update(fit, dist = "ged", variance = "gjr")
  expect_equal(sandwich::sandwich(wider), vcov(wider, type = "robust"))
  expect_equal(solve(crossprod(sandwich::estfun(wider))), vcov(wider, type = "opg"))
  test <- lmtest::lrtest(fit, wider)
  expect_equal(test$Chisq[2], 2 * c(logLik(wider) - logLik(fit)))
  expect_equal(test$Df[2], 2)
})

test_that("the covariance is the inverse Hessian in the reported parameters", {
  heavy <- limited_share(1500, 7, function(n) rt(n, 6) * sqrt(4 / 6))
  gjr <- limit_garch(heavy, dist = "std", variance = "gjr")
  loss <- function(theta) -logLik(update(gjr, fixed = theta))
  hessian <- optimHess(coef(gjr), loss, control = list(ndeps = 0.003 * sqrt(diag(vcov(gjr)))))
  expect_close(diag(vcov(gjr)), diag(solve(hessian)), 1e-3)
  table <- tidy(gjr, conf.int = TRUE, conf.level = 0.9)
  expect_equal(table$conf.high - table$estimate, qnorm(0.95) * unname(sqrt(diag(vcov(gjr)))))
  expect_equal(glance(gjr)$BIC, -2 * c(logLik(gjr)) + 6 * log(1500))
})

test_that("a saved fit opens whole, and updates without its data in sight", {
  file <- tempfile()
  saveRDS(local({
    hidden <- x
    limit_garch(hidden, fixed = c(mu = 0))
  }), file)
  back <- readRDS(file)
  expect_identical(back$format_version, 1L)
  expect_identical(
    coef(update(back, arma = c(1, 0))), coef(update(fit, arma = c(1, 0), fixed = c(mu = 0)))
  )
  expect_cause(update(back, dsit = "std"), "unknown_argument")
})

test_that("with all parameters fixed, a fit still prints, summarises and predicts", {
  held <- update(fit, fixed = coef(fit))
  expect_output(print(held), "fixed +fixed")
  expect_output(print(summary(held, type = "robust")), "Fixed: mu, omega, alpha1, beta1")
  expect_equal(predict(held), predict(fit))
  expect_identical(attr(logLik(held), "df"), 0L)
})

test_that("generalised residuals are the latent residual's moments by quadrature", {
  heavy <- update(fit, dist = "std", fixed = c(coef(fit), shape = 5))
  for (day in c(1, match(c(-1, 1), x$hit))) {
    from <- if (x$hit[day] < 0) -Inf else x$cell_lower[day] - heavy$mean[day]
    to <- if (x$hit[day] > 0) Inf else x$cell_upper[day] - heavy$mean[day]
    moment <- function(k) {
      weighted <- function(e) e^k * plain_density(e / heavy$sigma[day], "std", 5)
      integrate(weighted, from, to, rel.tol = 1e-11)$value
    }
    expect_equal(residuals(heavy, "generalised")[[day]], moment(1) / moment(0))
    expect_equal(residuals(heavy, "generalised_square")[[day]], moment(2) / moment(0))
  }
  inside <- x$hit == 0
  density <- update(fit, likelihood = "density")
  expect_equal(residuals(density, "generalised")[inside], residuals(density)[inside])
})

test_that("quantile residuals are normal under the model, with many limit days and a coarse grid", {
  theta <- c(mu = 0, omega = 3, alpha1 = 0.1, beta1 = 0.7, shape = 5)
  rule <- price_rule(absolute = 3, tick = 1)
  for (limits in c("censored", "truncated")) {
    model <- function(prices) {
      limit_garch(price_returns(prices, rule, scale = 2000), limits, "std", fixed = theta)
    }
    prices <- simulate(model(2000 + rep(0:1, 2000)), seed = 1, what = "price")$sim_1
    truth <- model(c(2000, prices))
    expect_gt(mean(truth$data$hit != 0), 0.1)
    set.seed(2)
    expect_gt(ks.test(residuals(truth, "quantile"), "pnorm")$p.value, 0.001)
    days <- summary(truth)$limit_days
    expect_lt(max(abs(days$seen - days$expected) / sqrt(days$expected)), 3.5)
  }
})

test_that("the summary's checks see what a model leaves out, and leave the seed alone", {
  set.seed(3)
  before <- .Random.seed
  expect_gt(min(summary(fit)$checks$p_value), 0.001)
  expect_lt(max(summary(limit_fit(x))$checks$p_value[2:4]), 0.001)
  expect_identical(.Random.seed, before)
  expect_equal(summary(fit)$persistence, sum(coef(fit)[c("alpha1", "beta1")]))
})

test_that("simulated prices obey the rule and the recursion", {
  path <- function(what) simulate(fit, seed = 4, what = what)$sim_1
  rule <- price_rule(5, tick = 0.01)
  expect_silent(again <- price_returns(c(x$reference[1], path("price")), rule, outside = "error"))
  expect_equal(again$return, path("return"))
  expect_identical(again$hit, path("hit"))
  refit <- limit_garch(again, fixed = coef(fit))
  expect_equal(sigma(refit)[-(1:300)], path("sigma")[-(1:300)])
})

test_that("the one-step forecast is the plain sum over tomorrow's prices", {
  theta <- coef(fit)
  sigma <- sqrt(sum(theta[-1] * c(1, residuals(fit)[[1500]]^2, sigma(fit)[[1500]]^2)))
  cents <- round(100 * x$close[1500])
  grid <- ((cents * 95 + 50) %/% 100):((cents * 105 + 50) %/% 100)
  returns <- 100 * log(grid / cents)
  below <- c(pnorm(100 * log((head(grid, -1) + 0.5) / cents), theta[["mu"]], sigma), 1)
  chance <- diff(c(0, below))
  level <- c(1e-4, 0.05, 0.2)
  shortfall <- function(p, r, cumulative) sum(r * diff(c(0, pmin(cumulative, p)))) / p
  found <- predict(fit, level = level)
  expect_equal(found$sigma, rep(sigma, 3))
  expect_equal(found$var, returns[findInterval(level, below) + 1])
  expect_equal(found$es, sapply(level, shortfall, returns, below))
  expect_equal(c(found$p_limit_down[1], found$p_limit_up[1]), chance[c(1, length(chance))])
  expect_equal(
    predict(fit, level = level, tail = "upper")$es,
    sapply(level, shortfall, rev(returns), cumsum(rev(chance)))
  )
})

test_that("without limits, forecasts are the textbook ones", {
  plain <- limit_garch(x$return)
  theta <- coef(plain)
  set.seed(5)
  found <- predict(plain, n_ahead = 2, level = 0.01)
  expect_equal(found$var[1], qnorm(0.01, theta[["mu"]], found$sigma[1]))
  expect_equal(found$es[1], theta[["mu"]] - found$sigma[1] * dnorm(qnorm(0.01)) / 0.01)
  expect_close(found$sigma[2]^2, theta[["omega"]] + sum(theta[3:4]) * found$sigma[1]^2, 0.005)
})

test_that("simulated steps agree with the exact one where nothing changes", {
  given <- as_price_returns(pmin(pmax(x$return, -3), 4), -3, 4)
  for (limits in c("censored", "truncated")) {
    set.seed(6)
    found <- predict(limit_fit(given, limits, fixed = c(mu = 0, sigma = 2)), 2, 0.1, n_paths = 1e5)
    columns <- c("var", "es", "p_limit_down", "p_limit_up")
    expect_lt(max(abs(found[2, columns] - found[1, columns]) / c(0.04, 0.03, 0.003, 0.003)), 1)
  }
})

test_that("forecasts need and use the coming regressors", {
  regressed <- update(fit, xreg = cbind(a = sin(1:1500), b = cos(1:1500)))
  expect_cause(predict(regressed), "regressors", "xreg")
  expect_equal(
    predict(regressed, xreg = c(b = 2, a = 1))$mean[1], sum(coef(regressed)[1:3] * c(1, 1, 2))
  )
})

test_that("plots draw, restore the layout, and show the model's news impact", {
  pdf(NULL)
  on.exit(dev.off())
  before <- par("mfrow", "mar")
  regressed <- update(fit, variance = "egarch", vreg = sin(1:1500))
  for (model in list(fit, limit_fit(x$return), regressed)) {
    expect_silent(plot(model))
  }
  expect_identical(par("mfrow", "mar"), before)
  expect_equal(diff(news_impact(fit, c(0, -3))^2), 9 * coef(fit)[["alpha1"]])
  still <- limit_garch(x, dist = "ged", vreg = 1 + sin(1:1500))
  theta <- as.list(coef(still))
  expect_equal(
    news_impact(still, 0)^2,
    with(theta, {
      level <- omega + vol_vreg1 * mean(still$spec$vreg)
      level + beta1 * (level + (alpha1 + beta1) * mean(still$sigma^2))
    })
  )
  expect_cause(plot(fit, which = "acf"), "argument", "which")
})

test_that("TGARCH's news impact starts from a rise and a fall of the usual size", {
  theta <- c(mu = 0, omega = 0.1, alpha1 = 0.1, beta1 = 0.85, gamma1 = 0.4)
  tilted <- limit_garch(x, variance = "tgarch", fixed = theta)
  step <- function(e, sigma) 0.1 + 0.1 * (abs(e) - 0.4 * e) + 0.85 * sigma
  usual <- sqrt(mean(sigma(tilted)^2))
  today <- mean(step(c(-usual, usual), usual))
  expect_equal(news_impact(tilted, c(-2, 0, 2)), step(c(-2, 0, 2), today))
})

test_that("APARCH's persistence and steady state are those of quadrature under a skewed law", {
  theta <- c(mu = 0, omega = 0.1, alpha1 = 0.1, beta1 = 0.88, gamma1 = 0.3, delta = 1.4, laws$sstd)
  x <- as_price_returns(sin(1:50), -3, 4)
  fit <- limit_garch(x, dist = "sstd", variance = "aparch", fixed = theta)
  news <- function(e) 0.1 * (abs(e) - 0.3 * e)^1.4
  expect_equal(glance(fit)$persistence, 0.88 + plain_expectation(news, "sstd", laws$sstd))
  sigma <- steady_state(fit)$sigma
  cut <- plain_expectation(function(z) news(pmin(pmax(sigma * z, -3), 4)), "sstd", laws$sstd)
  expect_equal(0.1 + cut, 0.12 * sigma^1.4, tolerance = 1e-5)
})

test_that("the component model rests where both of its parts do", {
  theta <- c(mu = 0, omega = 0.05, alpha1 = 0.1, beta1 = 0.7, rho = 0.99, phi = 0.04)
  fit <- limit_garch(as_price_returns(sin(1:50), -3, 3), variance = "component", fixed = theta)
  rest <- steady_state(fit)
  expect_equal(c(rest$textbook_sigma^2, glance(fit)$persistence), c(5, 0.99))
  square <- limit_moments(0, rest$sigma, -3, 3)$variance
  trend <- (0.05 + 0.04 * (square - rest$sigma^2)) / 0.01
  expect_equal(trend + 0.1 * (square - trend) + 0.7 * (rest$sigma^2 - trend), rest$sigma^2)
})
