#' Residuals of a GARCH fit
#'
#' What the model did not expect of each day. Limits and ticks distort ordinary residuals, so check
#' a fit with the `"quantile"` ones. *Latent* means before limits and ticks.
#'
#' @param object A fit from [limit_garch()] or [limit_fit()].
#' @param type String:
#'   * `"raw"`: the observed return less the latent mean.
#'   * `"standardised"`: that over the latent standard deviation.
#'   * `"generalised"`: the expected latent residual, given that the price was rounded to its close
#'     or stopped at its limit (Gourieroux and others, 1987).
#'   * `"generalised_square"`: the expected square of the same.
#'   * `"quantile"`: the normal quantile of a uniform draw from the day's share of the fitted
#'     distribution function. These are standard normal under the model, even on limit days and on a
#'     coarse grid (Dunn and Smyth, 1996). [set.seed()] fixes them.
#' @param ... Unused, and refused.
#' @return A numeric vector, named by date.
#' @references Dunn, P. K. and Smyth, G. K. (1996). Randomized quantile residuals. *Journal of
#'   Computational and Graphical Statistics*, 5, 236-244.
#'
#'   Gourieroux, C., Monfort, A., Renault, E. and Trognon, A. (1987). Generalised residuals.
#'   *Journal of Econometrics*, 34, 5-32.
#' @examples
#' fit <- limit_garch(simulated_returns(), dist = "std")
#' qqnorm(residuals(fit, "quantile"))
#' @export
residuals.limit_garch <- function(object, type = "raw", ...) {
  check_dots(...)
  types <- c("raw", "standardised", "generalised", "generalised_square", "quantile")
  type <- check_residual_type(type, types)
  raw <- object$data$return - object$mean
  by_day(switch(type,
    raw = raw,
    standardised = raw / object$sigma,
    generalised = generalised_residuals(object)[, 1L],
    generalised_square = generalised_residuals(object)[, 2L],
    quantile = quantile_residuals(object)
  ), object)
}

latent_ranges <- function(fit) {
  lapply(observations(fit$data, fit$spec)[c("from", "to")], shifted, fit)
}

# The latent residual's first and second moments, given what was seen.
generalised_residuals <- function(fit) {
  seen <- latent_ranges(fit)
  moments <- core_moments(uncensored_law(fit), seen$from, seen$to, fit$mean)[, 2:3]
  exact <- seen$from == seen$to
  moments[exact, ] <- outer((fit$data$return - fit$mean)[exact], 1:2, `^`)
  moments
}

quantile_residuals <- function(fit, random = TRUE) {
  seen <- latent_ranges(fit)
  law <- uncensored_law(fit)
  share <- core_uniforms(length(seen$from), 1L, task_options(1L, random = random))[, 1L]
  # Each tail is counted from its own end, in logs, so that neither rounds to 0 or 1.
  log_tail <- function(near, far, share, lower_tail) {
    near <- core_log_probability(law, near, lower_tail)
    far <- core_log_probability(law, far, lower_tail)
    # A truncated density gives a limit day no probability; it gets a part of one day's share.
    ifelse(
      far == -Inf, log(share / length(share)), far + log(share + (1 - share) * exp(near - far))
    )
  }
  below <- log_tail(seen$from, seen$to, share, TRUE)
  above <- log_tail(seen$to, seen$from, 1 - share, FALSE)
  ifelse(below < above, 1, -1) * stats::qnorm(pmin(below, above), log.p = TRUE)
}
