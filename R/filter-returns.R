#' Run a fit over new days, without estimating it again
#'
#' Gives each day's forecast from the days before it, at the fit's parameters. A fit from
#' [latent_garch()] runs its particle filter at the posterior mean.
#'
#' @param fit A fit from [limit_garch()], [limit_fit()], [tick_garch()] or [latent_garch()].
#' @param newdata `price_returns` of the days after the fit's, made in the same way. Days that the
#'   fit holds already are skipped, so the whole of an updated series serves too. `NULL` filters
#'   the fit's own days.
#' @param xreg,vreg The regressors, if the fit has any, with a row for each row of `newdata`.
#' @param ... Unused, and refused.
#' @return A data frame with a row for each new day: `date`, `return` and `hit`; the forecast's
#'   `mean`, `sigma`, `p_limit_down` and `p_limit_up`, as in [predict()][predict.limit_garch]; and
#'   `log_score`, the day's log-likelihood.
#' @seealso `predict(fit, newdata = )` forecasts from the end of the new days.
#' @examples
#' x <- simulated_returns()
#' fit <- limit_garch(x[1:2495, ], dist = "std")
#' filter_returns(fit, x)
#' @export
filter_returns <- function(fit, newdata = NULL, xreg = NULL, vreg = NULL, ...) {
  check_dots(...)
  known <- if (is.null(newdata)) 0L else nrow(check_daily_fit(fit)$data)
  fit <- with_new_days(check_daily_fit(fit), newdata, xreg, vreg)
  x <- fit$data[seq_len(nrow(fit$data)) > known, ]
  found <- forecast_last_days(fit, nrow(x), no_risk_request)
  if (anyNA(found$sigma)) {
    abort(
      "explosive", "The recursion broke down at ", describe_days(which(is.na(found$sigma)), x$date),
      ": a variance is not positive, or the mean left a clustered law's limits."
    )
  }
  list2DF(c(
    as.list(x)[c("date", "return", "hit")],
    found[c("mean", "sigma", "p_limit_down", "p_limit_up", "log_score")]
  ))
}

check_daily_fit <- function(fit, name = "fit") {
  wanted <- "a fit of daily returns, such as from limit_garch()"
  check_class(fit, c("limit_garch", "latent_garch"), wanted, name)
}

# One-day forecasts of the last `count` days of the fit's data, at the fit's parameters.
forecast_last_days <- function(fit, count, request) {
  if (inherits(fit, "latent_garch")) return(particle_filter(fit, count, request)$forecasts)
  x <- fit$data
  core_garch_forecast(
    core_model(fit$spec), fit$coefficients, fit$presample, observations(x, fit$spec),
    nrow(x) - count, last_market_days(fit, count), request,
    task_options(1L, "Filtering", random = FALSE)
  )
}

last_market_days <- function(fit, count) {
  market_days(fit$data[nrow(fit$data) - count + seq_len(count), ], fit$spec)
}
