test_that("DEM/GBP gives Fiorentini, Calzolari and Panattoni's estimates and errors", {
  skip_if_not_installed("fGarch")
  data("dem2gbp", package = "fGarch", envir = environment())
  fit <- limit_garch(dem2gbp[, 1])
  errors <- function(type) sqrt(diag(vcov(fit, type = type)))
  expect_close(coef(fit), c(-0.00619041, 0.0107613, 0.153134, 0.805974), 1e-5)
  expect_close(c(logLik(fit)), -1106.607881, 1e-9)
  expect_close(errors("hessian"), c(0.00846212, 0.00285271, 0.0265228, 0.0335527), 5e-5)
  expect_close(errors("opg"), c(0.00843359, 0.00132298, 0.0139737, 0.0165604), 5e-5)
  expect_close(errors("robust"), c(0.00918935, 0.00649319, 0.0535317, 0.0724614), 5e-5)
})

test_that("the Nikkei gives Laurent's APARCH estimates", {
  load(real_file("benchmarks", "nikkei.rda"))
  published <- c(
    mu = 0.04016, omega = 0.04028, alpha1 = 0.15189, beta1 = 0.84713, gamma1 = 0.46892,
    delta = 1.33403
  )
  found <- coef(limit_garch(nikkei$value, variance = "aparch"))
  expect_named(found, names(published))
  expect_close(found, published, 2e-4)
})

test_that("Northern Rare Earth gives the answers of a separate implementation", {
  prices <- real_prices("limits/cn_sh600111.csv")
  expect_warning(
    x <- price_returns(prices[prices$date <= "2020-08-21", ], price_rule(10, tick = 0.01)),
    "1998-05-29",
    class = "limitvol_warning_outside"
  )
  expect_identical(c(nrow(x), sum(x$hit > 0), sum(x$hit < 0)), c(5496L, 82L, 30L))
  expect_answer <- function(fit, estimates, log_likelihood) {
    expect_lte(max(abs(coef(fit) - estimates) / c(1e-5, 1e-5, 1e-5, 1e-5, 1e-3)), 1)
    expect_lt(abs(logLik(fit) - log_likelihood), 1e-3)
  }
  expect_answer(
    limit_garch(x, dist = "std", likelihood = "density"),
    c(-0.08701, 0.07707, 0.10472, 0.91454, 3.542), -13020.209
  )
  expect_answer(
    limit_garch(x, dist = "std"), c(-0.08694, 0.07683, 0.10446, 0.91455, 3.550), -27624.809
  )

  # That implementation's answer with the limits ignored, shape 4.516 and -28074.16, lies on our
  # profile likelihood but short of its top. The plain recursion confirms the higher value.
  held <- limit_garch(x, "none", "std", fixed = c(shape = 4.516))
  expect_lt(abs(logLik(held) + 28074.16), 0.005)
  best <- coef(limit_garch(x, "none", "std"))
  path <- plain_filter(x$return, best, "garch", "std")
  expect_gt(plain_log_likelihood(x, path, "none", "std", best[["shape"]], "interval"), -28074.145)
})

test_that("the default model converges on every Chinese file", {
  for (name in names(stock_markets)[stock_markets %in% c("shanghai", "shenzhen", "chinext")]) {
    x <- real_returns(name)
    expect_length(limit_garch(x)$notes, 0)
    # The t fit of the share that was locked for 62 days has omega on its bound.
    expect_true(suppressWarnings(limit_garch(x, dist = "std"), "limitvol_warning_bound")$converged)
  }
})

test_that("constant-variance censored fits agree with survreg", {
  skip_if_not_installed("survival")
  x <- limited_share(800, 5, function(n) rt(n, 5))
  z <- sin(seq_len(800))
  for (likelihood in c("density", "interval")) {
    ends <- x[if (likelihood == "density") c("return", "return") else c("cell_lower", "cell_upper")]
    seen <- survival::Surv(
      replace(ends[[1]], x$hit < 0, NA), replace(ends[[2]], x$hit > 0, NA),
      type = "interval2"
    )
    peer <- survival::survreg(seen ~ z, dist = "gaussian")
    fit <- limit_fit(x, xreg = z, likelihood = likelihood)
    expect_close(coef(fit), c(coef(peer), peer$scale), 1e-6)
    expect_close(c(logLik(fit)), c(logLik(peer)), 1e-9)
    expect_close(sqrt(diag(vcov(fit))), sqrt(diag(vcov(peer))) * c(1, 1, peer$scale), 1e-4)

    peer <- survival::survreg(seen ~ z, dist = "t", parms = 5)
    fit <- limit_fit(x, dist = "std", xreg = z, likelihood = likelihood, fixed = c(shape = 5))
    expect_close(coef(fit)[1:3], c(coef(peer), peer$scale * sqrt(5 / 3)), 1e-5)
  }
})

test_that("a Laplace fit finds the median, which is on a kink", {
  set.seed(6)
  y <- rt(501, 4)
  fit <- limit_fit(y, dist = "laplace")
  expect_true(fit$converged)
  expect_close(coef(fit), c(median(y), sqrt(2) * mean(abs(y - median(y)))), 1e-5)
  # The curvature counts the points near the median, so only an even sample has a known one.
  even <- limit_fit(c(0, log(1:250 / 251), -log(1:250 / 251)), dist = "laplace")
  expect_close(sqrt(diag(vcov(even))), coef(even)[["sigma"]] / sqrt(c(2, 1) * 501), 0.05)
})
