# Models from outside the package, which use nothing but what ?daily_model exports. Each has a
# normal law of constant volatility: `flat` ignores the limits, and `capped` is censored at them.
flat <- function(x, class = "flat") {
  fit <- list(data = x, converged = TRUE, coefficients = c(sigma = sqrt(mean(x$return^2))))
  structure(fit, class = c(class, "limitvol_daily"))
}

capped <- function(x) flat(x, c("capped", "flat"))

.S3method("update", "flat", function(object, x = object$data, ...) {
  flat(x, setdiff(class(object), "limitvol_daily"))
})
.S3method("model_facts", "flat", function(fit, ...) {
  limits <- if (inherits(fit, "capped")) "censored" else "none"
  list(description = "Flat", likelihood = "density", limits = limits)
})
.S3method("forecast_days", "flat", function(fit, n, level, lower_tail, ...) {
  days <- utils::tail(fit$data, n)
  s <- coef(fit)[["sigma"]]
  z <- rep(qnorm(level, lower.tail = lower_tail), n)
  list(
    mean = rep(0, n), sigma = rep(s, n), log_score = dnorm(days$return, 0, s, log = TRUE),
    p_limit_down = pnorm(days$lower / s), p_limit_up = pnorm(-days$upper / s),
    under = pnorm(days$return / s), up_to = pnorm(days$return / s), var = s * z,
    es = s * dnorm(z) / level * (1 - 2 * lower_tail), p_violation = rep(level, n)
  )
})
.S3method("forecast_days", "capped", function(fit, n, level, lower_tail, ...) {
  days <- utils::tail(fit$data, n)
  found <- NextMethod()
  each <- function(values) rep(values, each = length(level))
  found$var <- pmin(pmax(found$var, each(days$lower)), each(days$upper))
  found$under[days$hit < 0] <- 0
  found$up_to[days$hit > 0] <- 1
  found
})
.S3method("simulate_days", "flat", function(fit, days, n_paths, ...) {
  list(values = matrix(rnorm(length(days$date) * n_paths, 0, coef(fit)), ncol = n_paths))
})
