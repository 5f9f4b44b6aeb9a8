# Estimates each window of a backtest and forecasts from it. Every `roll_` function gives the
# `forecasts` of all days, and each window's `theta` and `status`.

window_rows <- function(window, last = "end") (window[["begin"]] + 1L):window[[last]]

window_status <- function(converged) ifelse(converged, "ok", "not converged")

failure_status <- function(error) paste("failed:", conditionMessage(error))

roll_in_sample <- function(fit, windows, request, threads) {
  list(
    forecasts = forecast_last_days(fit, nobs(fit) - windows[, "end"], request),
    theta = t(stats::coef(fit)), status = window_status(fit$converged)
  )
}

stretch_length <- 20L

roll_garch <- function(fit, windows, request, threads) {
  status <- rep(NA_character_, nrow(windows))
  fixed <- held_parameters(fit)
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
  found <- core_garch_backtest(
    core_model(fit$spec), observations(fit$data, fit$spec), plans, fit$control,
    last_market_days(fit, nobs(fit) - windows[1L, "end"]), request,
    task_options(threads, "Backtesting", random = FALSE)
  )
  run <- is.na(status)
  theta <- matrix(NA_real_, nrow(windows), length(fit$coefficients))
  theta[run, ] <- matrix(found$theta, ncol = ncol(theta), byrow = TRUE)
  outcomes <- c(
    window_status(c(TRUE, FALSE, FALSE)), "failed: The likelihood is not finite at any start.",
    "failed: The returns are constant, so they have no volatility to estimate."
  )
  status[run] <- outcomes[found$outcome + 1L]
  list(forecasts = found$forecasts, theta = theta, status = status)
}

window_table <- function(fit, rows, fixed) {
  spec <- fit$spec
  for (name in c("xreg", "vreg")) {
    part <- spec[[name]][rows, , drop = FALSE]
    spec[name] <- list(check_regressors(part, part, name))
  }
  parameter_table(spec, fit$data[rows, ], fixed, NULL)
}

roll_latent <- function(fit, windows, request, threads) {
  parts <- lapply(seq_len(nrow(windows)), function(i) {
    window <- windows[i, ]
    count <- window[["until"]] - window[["end"]]
    tryCatch(
      {
        past <- fit$data[window_rows(window), ]
        own <- suppressWarnings(
          stats::update(fit, x = past, threads = threads), classes = "limitvol_warning"
        )
        own$data <- fit$data[window_rows(window, "until"), ]
        list(
          forecasts = forecast_last_days(own, count, request), theta = stats::coef(own),
          status = window_status(own$converged)
        )
      },
      limitvol_error = function(error) {
        blank <- blank_forecasts(count, length(request$level))
        list(forecasts = blank, theta = NA * stats::coef(fit), status = failure_status(error))
      }
    )
  })
  gather <- function(name) lapply(parts, `[[`, name)
  list(
    forecasts = do.call(Map, c(list(c), gather("forecasts"))),
    theta = do.call(rbind, gather("theta")), status = unlist(gather("status"))
  )
}

daily_forecasts <- c("mean", "sigma", "p_limit_down", "p_limit_up", "log_score", "under", "up_to")
level_forecasts <- c("var", "es", "p_violation")

blank_forecasts <- function(days, levels) {
  sizes <- rep(c(days, days * levels), c(length(daily_forecasts), length(level_forecasts)))
  stats::setNames(lapply(sizes, rep, x = NA_real_), c(daily_forecasts, level_forecasts))
}
