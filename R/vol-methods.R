#' Extract from a fit of limit_vol()
#'
#' What the fit adds to [the methods of every daily fit][limitvol_daily]. [limit_vol()] says what
#' the covariance and the likelihood mean under a prior.
#'
#' @param object,x A fit from [limit_vol()].
#' @param type String. For the covariance, the source of the data's information: the outer product
#'   of the scores (`"opg"`), the `"hessian"`, or the `"robust"` sandwich of the two.
#' @param level Number: the probability of the intervals.
#' @inheritParams limitvol_daily
#' @param ... With `newdata`, the other arguments of [advance()]. For `update()`, named arguments of
#'   [limit_vol()] to change. Otherwise unused.
#' @return `fitted()` and `sigma()` give the mean and the standard deviation of the move that each
#'   day was expected to want, before the magnet and the limits act on it, named by date.
#'   `confint()` is symmetric in the transformed parameters, so a weight's interval stays positive.
#' @aliases coef.limit_vol nobs.limit_vol logLik.limit_vol fitted.limit_vol sigma.limit_vol
#'   residuals.limit_vol tidy.limit_vol plot.limit_vol
#' @examples
#' fit <- limit_vol(simulated_returns(ranges = TRUE))
#' confint(fit, c("fast_keep", "magnet"))
#' tail(augment(fit))
#' glance(fit)
#' @name limit_vol_methods
NULL

#' @rdname limit_vol_methods
#' @export
vcov.limit_vol <- function(object, type = c("opg", "hessian", "robust"), ...) {
  # `complete` is passed by other packages to any vcov() method.
  if (!identical(...names(), "complete")) check_dots(...)
  type <- check_choice(type, c("opg", "hessian", "robust"))
  if (type == "opg" || length(object$free) == 0L) return(object$covariance)
  posterior_covariance(object, vol_curvature(object), if (type == "robust") object$information)
}

# Minus the likelihood's Hessian in the transformed parameters, by differences of its gradient.
vol_curvature <- function(fit) {
  series <- vol_series(as_estimated(fit))
  free <- match(fit$free, names(fit$coefficients))
  raw <- core_vol_link(fit$coefficients, FALSE)$raw
  gradient <- function(moved, step) {
    link <- core_vol_link(replace(raw, moved, raw[moved] + step), TRUE)
    model <- vol_model(fit)
    model$theta[free] <- link$value[free]
    colSums(core_vol_scores(model, series))[free] * link$slope[free]
  }
  columns <- vapply(free, function(k) (gradient(k, -1e-5) - gradient(k, 1e-5)) / 2e-5, free + 0)
  (columns + t(columns)) / 2
}

#' @rdname limit_vol_methods
#' @export
confint.limit_vol <- function(object, parm = names(object$coefficients), level = 0.95,
                              type = NULL, ...) {
  check_dots(...)
  link <- core_vol_link(object$coefficients, FALSE)
  errors <- standard_errors(object, type) / link$slope
  intervals(object, parm, level, function(z) core_vol_link(link$raw + z * errors, TRUE)$value)
}

#' @rdname limit_vol_methods
#' @export
update.limit_vol <- function(object, ...) {
  changes <- check_changes(list(...))
  arguments <- c(list(x = object$data), object[c("prior", "fixed", "control")])
  arguments$terms <- !is.null(object[["terms"]]) || is.null(object$prior$terms)
  arguments[names(changes)] <- changes
  with_updated_call(do.call(limit_vol, arguments), object, match.call(expand.dots = FALSE)$...)
}

#' @rdname limit_vol_methods
#' @export
glance.limit_vol <- function(x, ...) {
  data.frame(x$spec["likelihood"], prior = !is.null(x$prior), glance.limitvol_daily(x, ...))
}

#' @rdname limit_vol_methods
#' @export
augment.limit_vol <- function(x, data = NULL, newdata = NULL, ...) {
  columns_of <- function(fit) c(likelihood_columns(fit), list(.scale = fit$scale))
  augmented(columns_of, x, data, newdata, ...)
}
