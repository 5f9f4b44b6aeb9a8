#' The steady state of a fit
#'
#' Gives a GARCH fit's long-run volatility, which under limits is not the textbook's. It is the
#' standard deviation, before limits, that the variance equation would keep, given the shocks that
#' the limits let through (Lin, 2015, Table I.0.1). The limits are their medians over the data, the
#' mean and the regressors their averages. Spillover is left out.
#'
#' @param fit A fit from [limit_garch()] or [limit_fit()].
#' @param ... Unused, and refused.
#' @return A data frame of one row:
#'   * `sigma`: the smallest steady deviation, `Inf` if there is none;
#'   * `textbook_sigma`: the one that ignores the limits, `Inf` if persistence reaches 1;
#'   * `lower`, `upper`: the limits over `sigma`;
#'   * `normaliser`, `centre`: Lin's Omega and pm at `sigma`; see [limit_moments()].
#' @template ref-lin
#' @examples
#' steady_state(limit_garch(simulated_returns(), "clustered"))
#' @export
steady_state <- function(fit, ...) {
  check_dots(...)
  check_fit(fit)
  edges <- c("lower", "upper", "lower_outer", "upper_outer", "reference")
  day <- lapply(fit$data[edges], stats::median)
  law_at <- function(sigma, ...) daily_law(fit, day, mean(fit$mean), sigma, ...)
  vreg <- fit$spec$vreg
  outside <- 0
  if (!is.null(vreg)) outside <- mean(vreg %*% fit$coefficients[paste0("vol_", colnames(vreg))])
  drift <- function(sigma, ...) {
    core_drift(core_model(fit$spec), fit$coefficients, law_at(sigma, ...), outside)
  }
  grid <- stats::median(fit$sigma) * 2^seq(-10, 10, by = 0.125)
  steady <- function(...) {
    first <- match(TRUE, drift(grid, ...) <= 0)
    if (is.na(first) || first == 1L) return(if (is.na(first)) Inf else 0)
    stats::uniroot(drift, grid[first - 1:0], ..., tol = 1e-12 * grid[first])$root
  }
  sigma <- steady()
  masses <- if (sigma > 0 && sigma < Inf) core_normalisers(law_at(sigma), 1L) else c(NA_real_, NA)
  data.frame(
    sigma = sigma, textbook_sigma = if (persistence(fit) >= 1) Inf else steady(limits = "none"),
    lower = day$lower / sigma, upper = day$upper / sigma,
    normaliser = masses[1L], centre = masses[2L]
  )
}

# The textbook figure, which takes no account of the limits. `theta` may have many columns.
persistence <- function(fit, theta = fit$coefficients) {
  core_persistence(core_model(fit$spec), as.matrix(theta))
}
