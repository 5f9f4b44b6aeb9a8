set.seed(1)
changes <- simulated_changes(1000)
fit <- ordinal_sv(
  change ~ previous | log_duration, changes,
  prior = list(phi = c(0.5, 0.95)), chains = 2
)
quick <- function(formula, data = changes, ...) {
  suppressWarnings(
    ordinal_sv(formula, data, draws = 20, warmup = 20, chains = 1, ...),
    classes = "limitvol_warning_convergence"
  )
}

test_that("the parameters of simulated trades are recovered", {
  truth <- c(
    "(Intercept)" = 2, previous = -0.3, vol_log_duration = 0.3, c2 = 0.7, c3 = 1.5, c4 = 2.2,
    phi = 0.8, sigma = 0.4
  )
  expect_named(coef(fit), names(truth))
  expect_lt(max(abs(coef(fit) - truth) / sqrt(diag(vcov(fit)))), 3.5)
  expect_true(glance(fit)$converged)
  expect_output(print(summary(fit)), "1,000 observations in 5 categories")
})

test_that("bad data get a message that names the cause", {
  refused <- function(cause, text, ...) {
    expect_error(quick(...), text, fixed = TRUE, class = paste0("limitvol_error_", cause))
  }
  refused("empty_category", '"1"', change ~ previous, changes[changes$change != "1", ])
  refused("constant_regressor", "`one`", change ~ previous | one, cbind(changes, one = 1))
  refused("collinear_regressor", "`I(2 * previous)`", change ~ previous + I(2 * previous))
  refused("collinear_regressor", "volatility", change ~ 1 | duration + I(1 - duration))
  gap <- within(changes, log_duration[17] <- NA)
  refused("missing_value", "`log_duration` is NA or infinite", change ~ 1 | log_duration, gap)
  refused("response", "3 or more", ordered(previous > 3) ~ 1)
  refused("response", "ordered factor", log_duration ~ 1)
  refused("formula", "log_size", change ~ 1 | log_size)
  refused("formula", "`phi`", change ~ phi, cbind(changes, phi = changes$duration))
  refused("formula", "mean terms | volatility terms", change ~ 1 | 1 | 1)
  refused("argument", "prior$phi", change ~ 1, prior = list(phi = c(0, 2)))
  refused("argument", "start$sigma", change ~ 1, start = c(sigma = -1))
  refused("argument", "must rise", change ~ 1, start = list(cutpoints = c(2, 1, 3)))
  refused("argument", "mixture", change ~ 1, control = list(published = TRUE))
  refused("unknown_argument", "`sigma`", change ~ 1, prior = list(sigm = 1))
  refused("start", "starting values", change ~ 1 | duration, start = c(vol_duration = -1e5))
  expect_error(ordinal_sv(change ~ 1, changes, draws = 1e8), class = "limitvol_error_memory")
})

test_that("whole numbers, factors and one-part formulas work", {
  expect_named(coef(quick(previous ~ 1)), c("(Intercept)", "c2", "c3", "c4", "phi", "sigma"))
  for (sampler in c("hmc", "mixture")) {
    factors <- quick(change ~ factor(previous) | I(duration > 5), sampler = sampler)
    expect_length(coef(factors), 11)
    expect_equal(unname(rowSums(predict(factors, data.frame(duration = 1:3)))), rep(1, 3))
  }
})

test_that("residuals match quadrature, and probabilities sum to one", {
  for (each in list(fit, quick(change ~ previous, dist = "std"))) {
    at <- ordinal_parameters(coef(each), each$model)
    for (t in match(1:5, each$model$y)) {
      cell <- (at$cutpoints[each$model$y[t] + 0:1] - fitted(each)[t]) / sigma(each)[t]
      mass <- diff(pt(cell, at$shape))
      moment <- integrate(function(z) z * dt(z, at$shape), cell[1], cell[2], rel.tol = 1e-9)$value
      expect_equal(residuals(each, "standardised")[t], moment / mass)
      expect_equal(fitted(each, "probabilities")[[t, each$model$y[t]]], mass)
    }
  }
  expect_equal(rowSums(fitted(fit, "probabilities")), rep(1, 1000))
  expect_gt(ks.test(residuals(fit, "quantile"), "pnorm")$p.value, 0.001)
  expect_equal(augment(fit)$.resid, residuals(fit))
})

test_that("forecasts match plain simulation from the end of the sample", {
  future <- data.frame(duration = c(0, 100, 9))
  z <- log1p(future$duration) - mean(log1p(changes$duration))
  rows <- rep(seq_along(fit$last_state), 100)
  draws <- draws_matrix(fit)[rows, ]
  state <- fit$last_state[rows]
  y <- fit$model$y[1000]
  forecast <- predict(fit, future)
  for (step in 1:3) {
    state <- draws[, "phi"] * state + draws[, "sigma"] * rnorm(length(rows))
    scale <- exp((-0.6 + draws[, 3] * z[step] + state) / 2)
    latent <- draws[, 1] + draws[, 2] * y + scale * rnorm(length(rows))
    y <- 1 + rowSums(latent >= cbind(0, draws[, 4:6]))
    expect_lt(max(abs(forecast[step, ] - tabulate(y) / length(y))), 0.005)
  }
  after <- function(previous) predict(fit, data.frame(previous, log_duration = 0))
  expect_gt(after(1)[, "2"], 5 * after(5)[, "2"])
  expect_identical(dim(predict(fit, n_ahead = 4)), c(4L, 5L))
  expect_error(predict(fit, data.frame(size = 1)), "log_duration", class = "limitvol_error_formula")
  expect_error(after(9), "previous", class = "limitvol_error_argument")
})

test_that("simulation feeds the response back", {
  series <- simulate(fit, 20, seed = 1)
  expect_identical(series, simulate(fit, 20, seed = 1))
  expect_identical(levels(series$sim_1), levels(changes$change))
  reversal <- function(y) cor(as.integer(y[-1]), as.integer(y[-1000]))
  expect_lt(abs(mean(vapply(series, reversal, 0)) - reversal(changes$change)), 0.06)
  expect_lt(abs(mean(vapply(series, function(y) cor(as.integer(y), changes$previous), 0))), 0.06)
  shares <- category_shares(fit, level = 0.99)
  expect_true(all(shares$lower < shares$observed & shares$observed < shares$upper))
})

test_that("the volatility's band and the impact curves are on the stated scales", {
  wide <- normalised_volatility(fit, 0.95)
  narrow <- normalised_volatility(fit, 0.5)
  expect_true(all(wide$lower < narrow$lower & narrow$upper < wide$upper & wide$mean < wide$upper))
  last <- exp(fit$last_state + c(fit$draws[, , "vol_log_duration"]) * changes$log_duration[1000])
  expect_equal(wide$mean[1000], mean(last), tolerance = 0.1)
  impact <- regressor_impact(fit)
  expect_equal(range(impact$value), range(changes$duration))
  expect_equal(range(impact$mean), coef(fit)[[3]] * range(changes$log_duration))
})

test_that("a saved fit is small, and updates and plots", {
  made_beside <- function(bulk) quick(change ~ previous | log_duration)
  saved <- serialize(made_beside(numeric(1e6) + 1), NULL)
  expect_lt(length(saved), 2e5)
  changed <- suppressWarnings(update(unserialize(saved), . ~ . | 1, dist = "std"))
  expect_named(coef(changed), c(names(coef(fit))[-3], "shape"))
  pdf(NULL)
  on.exit(dev.off())
  for (which in c("volatility", "impact", "shares", "trace", "acf")) {
    expect_identical(plot(fit, which), fit)
  }
})
