#' GARCH for returns under price limits and ticks
#'
#' Fits the familiar GARCH models, allowing for what an exchange's limits and ticks hide. Use it
#' when you want a given equation, regressors or a test of a parameter; [limit_vol()] forecasts
#' better. For real shares give `dist = "std"`, since the default normal has tails that are too
#' thin.
#'
#' The *latent* return, the move that the price wanted to make, is `mean + sigma * z`, where the
#' random `z` has mean 0 and variance 1. The observed return drives the mean and the variance, and
#' the fit is by maximum likelihood. `limit_fit()` fits the same models with a constant `sigma`.
#'
#' @section Equations:
#' With the residual `e = return - mean`, and `[i]` for `i` days before:
#' * mean: `mu + sum(ar * return[i]) + sum(ma * e[i]) + xreg %*% coefficients`
#' * `"garch"` (Bollerslev, 1986): `sigma^2 = omega + sum(alpha * e[i]^2) + sum(beta * sigma[i]^2)`
#' * `"gjr"` (Glosten, Jagannathan and Runkle, 1993): the same, with `alpha + gamma` for `alpha`
#'   after a negative residual
#' * `"ngarch"` (Engle and Ng, 1993): the same, with `(e[i] - gamma * sigma[i])^2` for `e[i]^2`
#' * `"egarch"` (Nelson, 1991): with `z = e / sigma`, `log(sigma^2) = omega +
#'   sum(alpha * (|z[i]| - E|z|) + gamma * z[i]) + sum(beta * log(sigma[i]^2))`
#' * `"aparch"` (Ding, Granger and Engle, 1993): `sigma^delta = omega +
#'   sum(alpha * (|e[i]| - gamma * e[i])^delta) + sum(beta * sigma[i]^delta)`
#' * `"tgarch"` (Zakoian, 1994): the same, with a `delta` of 1
#' * `"component"`: `sigma^2 = q + sum(alpha * (e[i]^2 - q[i])) + sum(beta * (sigma[i]^2 - q[i]))`,
#'   around the slow trend `q = omega + rho * q[1] + phi * (e[1]^2 - sigma[1]^2)`
#'
#' `in_mean` adds `sigma` or `sigma^2`, times the coefficient `in_mean`, to the mean. `vreg` adds to
#' `omega`. Before the first day, returns stand at their mean, the variance and the trend at the
#' mean squared residual (leaving out `in_mean`), the term of APARCH and TGARCH at
#' its mean over those residuals, and any other term of a shock at its expected value.
#'
#' @section Likelihoods:
#' Under `"interval"`, a day counts with the probability of its *cell*: all the returns that round
#' to its close. Under `"density"` it counts with the density at its return. Under both, a censored
#' limit day counts with all the probability beyond. Likelihoods can be compared across treatments
#' of the limits only if they are interval likelihoods.
#'
#' @section Clustered limits:
#' Lin's (2015) clusters let closes pile up near a limit as well as on it. They add `rate_lower`,
#' `rate_upper`, `slope_lower` and `slope_upper`; see [dlimit()]. Their likelihood has several
#' maxima, so the search starts from broad and narrow clusters on each side, and `fit$maxima` lists
#' what it found. Giving both rates in `start` climbs from there alone. A rate lies in -1 to 0.9999,
#' and the log of the density's rise across a cluster in -200 to 200. With closes on the limit the
#' density likelihood has no maximum, and may stop at those bounds.
#'
#' Slopes are stated for the data's median limit, `fit$spec$slope_limits`. On a day whose limit is
#' over 1.2 times wider or narrower, the cluster is stretched with it, so that the density's rise
#' across the cluster stays the same.
#'
#' `spillover` carries what a limit cut off into the next day. Each return is mapped to a latent one
#' by [map_returns()]. If that lies beyond a limit, the difference times `spill_mean_lower` or
#' `spill_mean_upper` joins the next day's mean, and its square times `spill_var_lower` or
#' `spill_var_upper` its variance equation. This likelihood jumps as days begin to spill, so the
#' estimate and its errors hold those days fixed. Where a fitted pile is heavier than the latent
#' tail, as is usual under the interval likelihood, no day maps beyond a limit, and the fit warns
#' that these four cannot be estimated.
#'
#' @section Bounds:
#' `alpha` lies in 0 to 10 (as does GJR's `alpha + gamma`), each `beta` in 0 to 1, the t's `shape`
#' in 2.01 to 500, the GED's in 0.25 to 50, and `skew` in 0.1 to 10. The `gamma` of APARCH and
#' TGARCH lies in -1 to 1, and `delta` in 0.2 to 4. The component model's `phi`, `rho - phi` and
#' `beta1 - phi` lie in 0 to 1. `omega` lies within 1e-10 to 1e4 times the returns' variance, or the
#' power of their deviation that the equation moves.
#' EGARCH bounds only a single `beta`, to -1 to 1. `alpha + beta` may pass 1, because
#' limits bound the shock. A fit that ends on a bound, does not converge or lacks standard errors
#' gives a warning of class `limitvol_warning_bound`, `limitvol_warning_convergence` or
#' `limitvol_warning_singular`, and keeps the text in `fit$notes`. So does a t whose `shape` is
#' under 2.25 (`limitvol_warning_heavy_tail`).
#'
#' @param x A `price_returns` data frame from [price_returns()] or [as_price_returns()], or a
#'   numeric vector, `ts`, `zoo` or `xts` series of returns, which has no limits.
#' @param limits String: `"censored"` (what lies beyond a limit is seen at the limit),
#'   `"truncated"` (it does not occur), `"clustered"` (it piles up near the limit) or
#'   `"none"` (the limits are ignored).
#' @param dist String: the distribution of `z`: `"norm"`, `"std"` (Student's t), `"ged"`
#'   (generalised error) or `"laplace"`, or the skewed `"snorm"`, `"sstd"` or `"sged"`. See
#'   [dlimit()].
#' @param variance String: `"garch"`, `"gjr"`, `"egarch"`, `"ngarch"`, `"aparch"`, `"tgarch"` or
#'   `"component"`.
#' @param in_mean String: whether the mean takes in `"sigma"`, the `"variance"` or `"none"`.
#' @param order Two whole numbers: the lags of shocks and of variances.
#' @param arma Two whole numbers: the lags of returns and of residuals in the mean.
#' @param xreg,vreg Numeric vector, matrix or data frame with a row for each return: regressors
#'   of the mean and of the variance. Those of the variance get the prefix `vol_`.
#' @param cluster String: the form of the clusters; see [dlimit()].
#' @param spillover Logical: whether a clustered model carries what a limit cut off into the next
#'   day.
#' @param threads Whole number of threads for a clustered model's search.
#' @param likelihood String: `"interval"`, the default where `x` knows its tick, or `"density"`.
#' @param fixed,start Named numeric vectors: parameters to hold, and values to start from.
#' @param control List with `max_iterations`, a whole number (500), and `tolerance`, the rise in
#'   log-likelihood below which the search stops (1e-8).
#' @param ... Unused, and refused. The arguments after it must be named.
#' @return A list of class `limit_garch` (and `limit_fit` if the variance is constant), with
#'   `coefficients`, `converged`, `on_bound` (the names of parameters on a bound), `notes` and
#'   `data`. It can be kept with [saveRDS()].
#' @template ref-lin
#' @template ref-engle-ng
#' @references
#' Bollerslev, T. (1986). Generalized autoregressive conditional heteroskedasticity. *Journal of
#' Econometrics*, 31, 307-327.
#'
#' Glosten, L., Jagannathan, R. and Runkle, D. (1993). On the relation between the expected value
#' and the volatility of the nominal excess return on stocks. *Journal of Finance*, 48, 1779-1801.
#'
#' Nelson, D. (1991). Conditional heteroskedasticity in asset returns: a new approach.
#' *Econometrica*, 59, 347-370.
#'
#' Ding, Z., Granger, C. W. J. and Engle, R. F. (1993). A long memory property of stock market
#' returns and a new model. *Journal of Empirical Finance*, 1, 83-106.
#'
#' Zakoian, J. M. (1994). Threshold heteroskedastic models. *Journal of Economic Dynamics and
#' Control*, 18, 931-955.
#' @seealso [limit_garch_methods], [summary.limit_garch()], [plot.limit_garch()],
#'   [predict()][predict.limitvol_daily], [residuals.limit_garch()],
#'   [simulate()][simulate.limitvol_daily]
#' @examples
#' x <- simulated_returns()
#' fit <- limit_garch(x, dist = "std")
#' fit
#'
#' limit_garch(x, dist = "std", variance = "gjr", arma = c(1, 0), fixed = c(mu = 0))
#' limit_garch(x, dist = "sstd", variance = "aparch", in_mean = "sigma")
#' limit_fit(x, dist = "laplace")
#' @export
limit_garch <- function(x, limits = "censored", dist = "norm",
                        variance = "garch", order = c(1, 1),
                        arma = c(0, 0), xreg = NULL, vreg = NULL,
                        cluster = c("exponential", "polynomial"), spillover = FALSE,
                        likelihood = NULL, fixed = NULL, start = NULL, control = list(), ...,
                        threads = getOption("limitvol.threads", 2L),
                        in_mean = c("none", "sigma", "variance")) {
  check_dots(...)
  x <- model_data(x)
  spec <- model_spec(x, limits, dist, arma, xreg, likelihood, cluster)
  spec <- with_variance(spec, x, variance, order, vreg, in_mean)
  spec$spillover <- check_flag(spillover)
  if (spillover && spec$limits != "clustered") {
    abort("argument", "`spillover` needs `limits = \"clustered\"`.")
  }
  estimate(x, spec, fixed, start, control, threads, match.call(), "limit_garch")
}

#' @rdname limit_garch
#' @export
limit_fit <- function(x, limits = "censored", dist = "norm", arma = c(0, 0), xreg = NULL,
                      cluster = c("exponential", "polynomial"), likelihood = NULL, fixed = NULL,
                      start = NULL, control = list(), ...,
                      threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  x <- model_data(x)
  spec <- model_spec(x, limits, dist, arma, xreg, likelihood, cluster)
  estimate(x, spec, fixed, start, control, threads, match.call(), c("limit_fit", "limit_garch"))
}

estimate <- function(x, spec, fixed, start, control, threads, call, class) {
  control <- check_control(control, 1e-8)
  if (spec$limits == "clustered") {
    spec$slope_limits <- attr(fixed, "slope_limits") %||% usual_limits(x, spec)
  }
  table <- parameter_table(spec, x, fixed, start)
  found <- core_garch_fit(
    core_model(spec), observations(x, spec), table, control,
    task_options(threads, "Searching", random = FALSE)
  )
  if (!is.finite(found$log_likelihood)) {
    abort(
      "start", "The likelihood is not finite at the starting values: a variance is not positive, ",
      "a recursion explodes, or cluster edges cross. Check `fixed` and `start`."
    )
  }
  free <- table$name[!table$fixed]
  fit <- list(
    format_version = format_version, call = call, spec = spec, control = control,
    data = x, coefficients = stats::setNames(found$theta, table$name), free = free,
    log_likelihood = found$log_likelihood, converged = found$outcome == 0L,
    iterations = found$iterations, on_bound = free[found$bound != 0L],
    mean = found$mean, sigma = found$sigma, presample = found$presample,
    curvature = found$curvature, jacobian = found$jacobian
  )
  fit$covariance <- invert_information(fit, found$curvature)
  if (spec$limits == "clustered") fit$maxima <- distinct_maxima(found$maxima, table$name)
  fit$notes <- fit_notes(fit, found)
  for (cause in names(fit$notes)) warn(cause, fit$notes[[cause]])
  class(fit) <- c(class, "limitvol_daily")
  fit
}

check_fit <- function(fit, name = "fit") {
  check_class(fit, "limit_garch", "a fit from limit_garch() or limit_fit()", name)
}
