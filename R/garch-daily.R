# A GARCH fit as a daily model: see ?daily_model.

#' @export
model_facts.limit_garch <- function(fit, ...) {
  c(fit$spec[c("likelihood", "limits")], list(
    description = fit_title(fit), keeps = "sigma", ranked = TRUE,
    refit_with = if (fit$spec$likelihood == "density") list(likelihood = "density")
  ))
}

#' @export
forecast_days.limit_garch <- function(fit, n, level, lower_tail, ...) {
  days <- last_market_days(fit, n)
  check_slope_limits(fit, days$outer)
  garch_forecast(fit, nrow(fit$data) - n, days, core_request(level, lower_tail, ...))
}

garch_forecast <- function(fit, first, market, request) {
  core_garch_forecast(
    core_model(fit$spec), fit$coefficients, fit$presample, observations(fit$data, fit$spec), first,
    market, request, task_options(1L, "Filtering", random = FALSE)
  )
}

#' @export
simulate_days.limit_garch <- function(fit, days, n_paths, ...) {
  history <- observations(if (is.null(days$afresh)) fit$data else fit$data[0L, ], fit$spec)
  if (is.null(days$afresh)) check_slope_limits(fit, scheduled_limits(days))
  core_paths(n_paths, ..., draw = function(options) {
    core_garch_simulate(
      core_model(fit$spec), fit$coefficients, fit$presample, history, days, options
    )
  })
}

#' @export
forecaster.limit_garch <- function(fit, ...) {
  list(
    first = function(days, ...) {
      garch_forecast(fit, nrow(fit$data), first_market_day(days, fit$spec), core_request(...))
    },
    runs = function(days, n_paths, threads) {
      seen <- observations(fit$data, fit$spec)
      core_garch_runs(core_model(fit$spec), fit$coefficients, fit$presample, seen, days)
    }
  )
}

#' @export
roll_days.limit_garch <- function(fit, windows, level, lower_tail, ..., threads = 1L) {
  status <- rep(NA_character_, nrow(windows))
  fixed <- held_parameters(fit)
  if (fit$spec$limits == "clustered" && !holds_slopes(fixed)) {
    fit$spec$slope_limits <- usual_limits(fit$data[window_rows(windows[1L, ]), ], fit$spec)
  }
  plans <- list()
  at <- 1L
  while (at <= nrow(windows)) {
    rows <- window_rows(windows[at, ])
    table <- tryCatch(window_table(fit, rows, fixed), limitvol_error = identity)
    failed <- inherits(table, "error")
    taken <- at:min(at + if (failed) 0L else stretch_length - 1L, nrow(windows))
    if (failed) status[at] <- failure_status(table)
    plan <- list(table = table, windows = windows[taken, , drop = FALSE])
    if (!failed) plans[[length(plans) + 1L]] <- plan
    at <- max(taken) + 1L
  }
  rolled_in_core(fit, status, core_garch_backtest(
    core_model(fit$spec), observations(fit$data, fit$spec), plans, fit$control,
    last_market_days(fit, nobs(fit) - windows[1L, "end"]), core_request(level, lower_tail),
    task_options(threads, "Backtesting", random = FALSE)
  ))
}

window_table <- function(fit, rows, fixed) {
  own <- regressor_rows(fit$spec, rows)
  fit$spec[names(own)] <- Map(check_regressors, own, own, names(own))
  parameter_table(fit$spec, fit$data[rows, ], fixed, NULL)
}

# Scripts may give the regressors by their position.
#' @rdname predict.limitvol_daily
#' @export
predict.limit_garch <- function(object, n_ahead = NULL, level = c(0.01, 0.05),
                                tail = c("lower", "upper"), xreg = NULL, vreg = NULL,
                                n_paths = 20000, ...) {
  predict.limitvol_daily(object, n_ahead, level, tail, n_paths, ..., xreg = xreg, vreg = vreg)
}
