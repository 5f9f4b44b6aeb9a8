x <- limited_share(1500, 7, function(n) rt(n, 6) * sqrt(4 / 6))
y <- x$return

# The fit, with the classes of its warnings.
warned <- function(code) {
  classes <- character()
  fit <- withCallingHandlers(code, limitvol_warning = function(w) {
    classes <<- c(classes, class(w)[1])
    invokeRestart("muffleWarning")
  })
  c(fit, list(warnings = classes))
}

test_that("a censored fit recovers what a fit that ignores the limits misses", {
  long <- limited_share(6000, 8, function(n) rt(n, 6) * sqrt(4 / 6))
  fit <- limit_garch(long, dist = "std")
  expect_lt(max(abs(coef(fit) - c(0, 0.5, 0.12, 0.8, 6)) / sqrt(diag(vcov(fit)))), 3)
  expect_gt(coef(update(fit, limits = "none"))[["shape"]], confint(fit, "shape")[2])
})

test_that("every kind of model converges where a general optimiser cannot improve it", {
  for (variance in c("garch", "gjr", "egarch", "ngarch")) {
    for (dist in names(shapes)) {
      for (likelihood in c("density", "interval")) {
        fit <- limit_garch(x, "censored", dist, variance, arma = c(1, 0), likelihood = likelihood)
        expect_true(fit$converged)
        model <- core_model(fit$spec)
        seen <- observations(x, fit$spec)
        loss <- function(theta) -core_garch_scores(model, seen, theta)$value
        settings <- list(parscale = sqrt(diag(vcov(fit))), maxit = 60)
        moved <- optim(0 * coef(fit), function(d) loss(coef(fit) + d), control = settings)
        expect_lt(-moved$value - logLik(fit), 0.01)
      }
    }
  }
})

test_that("the units do not matter", {
  for (variance in c("garch", "gjr", "egarch", "ngarch")) {
    for (dist in c("norm", "std")) {
      weights <- function(unit) {
        scaled <- as_price_returns(unit * y, unit * x$lower, unit * x$upper)
        coef(limit_garch(scaled, dist = dist, variance = variance))[c("alpha1", "beta1")]
      }
      expect_close(weights(100), weights(1), 1e-5)
      expect_close(weights(1e-4), weights(1), 1e-5)
    }
  }
})

test_that("with almost no clustering, no other start finds a higher maximum that has any", {
  set.seed(1)
  starts <- list(c(0.02, 0.1), c(0.1, 0.01), c(0.05, 0.5), c(0.03, 0.8), c(0.01, 0.97))
  missed <- replicate(100, {
    y <- rnorm(500)
    fit <- function(...) suppressWarnings(limit_garch(y, ...))
    others <- lapply(starts, function(w) fit(start = c(alpha1 = w[1], beta1 = w[2])))
    # With an alpha of zero, a maximum is only a drift from the first day's variance.
    others <- Filter(function(other) coef(other)[["alpha1"]] > 0, others)
    max(-Inf, vapply(others, logLik, 0)) - logLik(fit())
  })
  expect_lt(max(missed), 0.01)
})

test_that("a recursion holds the simpler ones within it", {
  height <- function(...) c(logLik(limit_garch(x, dist = "std", ...)))
  plain <- height()
  expect_equal(height(variance = "aparch", fixed = c(gamma1 = 0, delta = 2)), plain)
  expect_equal(height(variance = "aparch", fixed = c(delta = 1)), height(variance = "tgarch"))
  expect_equal(height(in_mean = "sigma", fixed = c(in_mean = 0)), plain)
  expect_equal(c(logLik(limit_garch(x, dist = "sstd", fixed = c(skew = 1)))), plain)
})

test_that("a model that cannot take a part says so", {
  expect_cause(latent_garch(x, variance = "aparch"), "argument", "takes \"garch\", \"gjr\"")
  expect_cause(limit_garch(x, order = c(0, 0), in_mean = "sigma"), "argument", "moves")
  for (change in list(list(variance = "tgarch"), list(in_mean = "variance"))) {
    fit <- do.call(limit_garch, c(list(x), change))
    expect_cause(discreteness_test(fit), "argument", "supports .* \"garch\", \"gjr\",")
  }
  expect_cause(
    limit_garch(x, variance = "component", fixed = c(beta1 = 0.1, phi = 0.2)), "parameter", "beta1"
  )
})

test_that("infinite limits equal plain GARCH", {
  plain <- limit_garch(y, "none")
  for (limits in c("censored", "truncated")) {
    fit <- limit_garch(as_price_returns(y, -Inf, Inf), limits)
    expect_equal(c(coef(fit), logLik(fit)), c(coef(plain), logLik(plain)))
  }
})

test_that("a fit that did not converge says so, and names a parameter", {
  expect_warning(
    fit <- limit_garch(x, control = list(max_iterations = 1)),
    "max_iterations.*`(mu|omega|alpha1|beta1)`",
    class = "limitvol_warning_convergence"
  )
  expect_false(fit$converged)
  expect_output(print(fit), "did not converge")
  expect_output(print(summary(fit)), "NOT CONVERGED")
  # In a symmetric sample the mean is right from the start.
  early <- suppressWarnings(
    limit_fit(c(y, -y), start = c(mu = 0, sigma = 20), control = list(max_iterations = 1))
  )
  expect_match(early$notes[["convergence"]], "`sigma` was still off")
})

test_that("independent normal data keep their estimates, with a reason for each missing error", {
  missing <- 0
  for (seed in 1:20) {
    set.seed(seed)
    for (dist in c("norm", "std")) {
      fit <- warned(limit_garch(rnorm(1000), dist = dist))
      expect_true(fit$converged && all(is.finite(fit$coefficients)))
      expect_setequal(fit$warnings, sprintf("limitvol_warning_%s", names(fit$notes)))
      for (name in names(which(is.na(diag(fit$covariance))))) {
        missing <- missing + 1
        expect_match(paste(fit$notes, collapse = " "), paste0("`", name, "`"))
      }
    }
  }
  expect_gt(missing, 10)
})

test_that("bounds and flat directions are named", {
  set.seed(9)
  expect_warning(
    fit <- limit_fit(runif(500, -1, 1), dist = "std"), "`shape` is on its upper bound",
    class = "limitvol_warning_bound"
  )
  expect_identical(fit$on_bound, "shape")
  expect_identical(is.na(diag(vcov(fit))), c(mu = FALSE, sigma = FALSE, shape = TRUE))
  expect_warning(
    limit_garch(y, variance = "ngarch", order = c(1, 0), fixed = c(alpha1 = 0)), "`gamma1`",
    class = "limitvol_warning_singular"
  )
})

test_that("a GED density that collapses on zero returns stops at its bound and warns", {
  set.seed(10)
  fit <- warned(limit_fit(rnorm(1000) * (runif(1000) > 0.4), dist = "ged"))
  expect_match(fit$notes[["bound"]], "`shape` is on its lower bound.*interval likelihood")
})

test_that("GJR keeps alpha + gamma at or above zero, whichever is fixed", {
  set.seed(11)
  e <- rnorm(3000)
  for (t in 2:3000) e[t] <- e[t] * sqrt(if (e[t - 1] > 0) 1 + 0.4 * e[t - 1]^2 else exp(e[t - 1]))
  for (fixed in list(NULL, c(alpha1 = 0.3), c(gamma1 = -0.9))) {
    fit <- warned(limit_garch(e, variance = "gjr", order = c(1, 0), fixed = fixed))
    expect_true(fit$converged)
    expect_equal(sum(fit$coefficients[c("alpha1", "gamma1")]), 0)
  }
})

test_that("bad input gets an error that names the cause", {
  expect_cause(limit_garch(x$close), "prices_as_returns", "price_returns")
  expect_cause(limit_garch(data.frame(date = x$date, close = x$close)), "prices_as_returns")
  expect_cause(limit_garch(replace(y, 17, NA)), "not_finite", "row 17")
  expect_cause(limit_garch(replace(y, 18, Inf)), "not_finite", "row 18")
  expect_cause(limit_garch(rep(0.1, 100)), "constant")
  expect_cause(limit_garch(y[1:5]), "too_short", "5")
  expect_cause(limit_garch(x[0, ]), "too_short")
  expect_cause(limit_garch(x[c(1, 1:100), ]), "duplicate_dates")
  expect_cause(limit_garch(seq_len(1e7 + 1)), "too_long", "10,000,000")
  expect_cause(limit_garch(x, dsit = "std"), "unknown_argument", "Did you mean `dist`")
  expect_cause(limit_garch(x, control = list(maxit = 5)), "unknown_argument", "maxit")
  expect_cause(limit_garch(x, fixed = c(alpha = 0.1)), "unknown_argument", "alpha1")
  expect_cause(limit_garch(x, fixed = c(omega = -1)), "parameter", "omega")
  expect_cause(limit_garch(x, dist = "t"), "argument", "std")
  expect_cause(limit_garch(y, likelihood = "interval"), "no_tick")
  expect_cause(limit_garch(x, xreg = 1:3), "regressors", "1,500 rows")
  expect_cause(limit_garch(x, vreg = cbind(one = rep(1, 1500))), "regressors", "one")
  expect_cause(limit_garch(x, vreg = y^2, fixed = c(vol_vreg1 = -50)), "start")
})
