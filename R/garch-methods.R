#' Extract from a GARCH fit
#'
#' What a GARCH fit adds to [the methods of every daily fit][limitvol_daily]. With them,
#' `sandwich::sandwich()`, `lmtest::lrtest()`, [AIC()] and [BIC()] work too.
#'
#' @param object,x A fit from [limit_garch()], [limit_fit()] or [tick_garch()].
#' @param type String: the covariance from the `"hessian"`, from the outer product of the scores
#'   (`"opg"`), the `"robust"` sandwich of the two, or the `"bootstrap"`: that of fits to series
#'   simulated from this one, each day from its real reference price, and started at its
#'   estimates.
#' @param draws,threads Whole numbers: the bootstrap's series (100,000 at most), and the threads
#'   that fit them.
#' @param ... For `update()`, named arguments of the fitting function to change. The fit holds its
#'   own data, so this works after [readRDS()] too. Otherwise unused.
#' @return `coef()` gives every parameter, fixed or not; `vcov()` covers the estimated ones, and
#'   `estfun()` and `bread()` those that have a standard error. `glance()` gives a data frame of one
#'   row.
#' @aliases coef.limit_garch nobs.limit_garch logLik.limit_garch fitted.limit_garch
#'   sigma.limit_garch confint.limit_garch tidy.limit_garch augment.limit_garch
#' @examples
#' fit <- limit_garch(simulated_returns(), dist = "std")
#' confint(fit, type = "robust")
#' tail(sigma(fit))
#' tidy(fit)
#' AIC(fit, update(fit, limits = "none"))
#' @name limit_garch_methods
NULL

#' @rdname limit_garch_methods
#' @export
update.limit_garch <- function(object, ...) {
  changes <- check_changes(list(...))
  fitter <- get(class(object)[1L], mode = "function")
  held <- held_parameters(object)
  arguments <- c(object$spec, list(x = object$data, fixed = held, control = object$control))
  arguments[["ar"]] <- object$spec$arma[1L]
  arguments <- arguments[names(arguments) %in% names(formals(fitter))]
  # New data choose their own likelihood, unless the user chose one.
  if ("x" %in% names(changes) && is.null(object$call$likelihood)) arguments$likelihood <- NULL
  arguments[names(changes)] <- changes
  if (object$spec$limits == "clustered" && holds_slopes(arguments$fixed)) {
    stated <- object$spec$slope_limits %||% usual_limits(object$data, object$spec)
    attr(arguments$fixed, "slope_limits") <- stated
  }
  with_updated_call(do.call(fitter, arguments), object, match.call(expand.dots = FALSE)$...)
}

#' @rdname limit_garch_methods
#' @export
glance.limit_garch <- function(x, ...) {
  data.frame(
    x$spec[c("variance", "dist", "limits", "likelihood")], glance.limitvol_daily(x, ...)[1:5],
    persistence = persistence(x), converged = x$converged
  )
}
