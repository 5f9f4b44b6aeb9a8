# Requests that would give a wrong answer, or none, in silence.
x <- limited_share(1000, 7, function(n) rt(n, 6) * sqrt(4 / 6))
fit <- limit_garch(x, dist = "std")

test_that("a confidence level given for a tail probability gets a warning", {
  warns <- function(code) expect_warning(code, "level = 0.01", class = "limitvol_warning_level")
  warns(predict(fit, level = 0.99))
  warns(backtest(fit, 20, 20, level = c(0.05, 0.99), tail = "upper"))
  warns(var_test(x$return, 3, 0.99))
  expect_match(fit_many(list(x), task = "forecast", task_args = list(level = 0.99))$message, "0.01")
})

test_that("a t with a shape near 2 gets its own warning", {
  set.seed(1)
  heavy <- rt(3000, 1.9)
  for (dist in c("std", "sstd")) {
    notes <- suppressWarnings(limit_fit(heavy, dist = dist))$notes
    expect_match(notes[["heavy_tail"]], "`sigma` is meaningless.*limit_vol")
  }
  expect_length(limit_fit(heavy, dist = "std", fixed = c(shape = 2.1))$notes, 0)
})

test_that("the sandwich holds a parameter on a bound there", {
  skip_if_not_installed("sandwich")
  set.seed(2)
  y <- runif(1000, -1, 1) * rep(c(1, 3), each = 50)
  bounded <- suppressWarnings(limit_garch(y, dist = "std"))
  expect_identical(bounded$on_bound, "shape")
  held <- update(bounded, fixed = coef(bounded)["shape"])
  expect_equal(sandwich::sandwich(bounded), sandwich::sandwich(held), tolerance = 1e-3)
  expect_equal(sandwich::sandwich(bounded), vcov(bounded, "robust")[1:4, 1:4])
})

test_that("the sign-bias test is Engle and Ng's regression on the raw residual", {
  before <- head(residuals(fit), -1)
  squares <- stable_residuals(fit)[-1]^2
  plain <- lm(squares ~ I(before < 0) + I(before * (before < 0)) + I(before * (before >= 0)))
  expect_equal(summary(fit)$checks$statistic[4], 999 * summary(plain)$r.squared)
})

test_that("the Diebold-Mariano test of 1,000 days has 10 lags", {
  skip_if_not_installed("sandwich")
  loss <- abs(x$return) - 1.5
  variance <- sandwich::NeweyWest(lm(loss ~ 1), lag = 10, prewhite = FALSE)
  expect_equal(diebold_mariano(loss), mean(loss) / sqrt(variance[[1]]))
})

test_that("sizes that cannot be served are refused at once", {
  expect_cause(vcov(fit, "bootstrap", draws = 1e9), "argument", "draws")
  expect_cause(discreteness_test(fit, method = "bootstrap", draws = 1e9), "argument", "draws")
  expect_cause(plot_distributions(fit, bins = 1e9), "argument", "bins")
  expect_cause(simulated_moments(fit, n = 1e9), "argument", "`n`")
  expect_cause(rlimit(1e9), "argument", "`n`")
  expect_cause(predict(fit, 2, n_paths = 1e9), "argument", "n_paths")
  expect_cause(backtest(fit, horizon = 5, n_paths = 1e9), "argument", "n_paths")
  expect_cause(simulate(fit, 1e9), "too_long")
  expect_cause(predict(fit, 10000), "too_long")
})
