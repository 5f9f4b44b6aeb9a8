# Estimates each window of a backtest and forecasts from it. A roll gives the `forecasts` of all
# days, and each window's `theta` and `status`.

window_rows <- function(window, last = "end") (window[["begin"]] + 1L):window[[last]]

window_status <- function(converged) ifelse(converged, "ok", "not converged")

failure_status <- function(error) paste("failed:", conditionMessage(error))

# The model estimated on these rows of the fit's data.
window_fit <- function(fit, rows, threads) {
  old <- options(limitvol.threads = threads)
  on.exit(options(old))
  changes <- c(regressor_rows(fit[["spec"]], rows), facts_of(fit)$refit_with)
  own <- do.call(stats::update, c(list(fit, x = fit$data[rows, ]), changes))
  with_regressor_rows(own, rows[1L]:nrow(fit$data), source = fit)
}

#' @export
roll_days.default <- function(fit, windows, level, lower_tail, ..., threads = 1L) {
  roll_fits(fit, windows, level, threads, FALSE, function(own, origins) {
    forecast_last_days(own, length(origins), level, lower_tail)
  })
}

# `work(own, origins)` gives a window's forecasts. Its fit then ends on the day after the last of
# the `origins`, which are rows of the whole data.
roll_fits <- function(fit, windows, level, threads, in_sample, work) {
  parts <- lapply(seq_len(nrow(windows)), function(i) {
    window <- windows[i, ]
    origins <- window[["end"]]:(window[["until"]] - 1L)
    tryCatch(
      {
        own <- if (in_sample) fit else quietly(window_fit(fit, window_rows(window), threads))
        own$data <- fit$data[window_rows(window, "until"), ]
        list(
          forecasts = work(own, origins), theta = stats::coef(own),
          status = window_status(own$converged)
        )
      },
      limitvol_error = function(error) {
        if (inherits(error, c("limitvol_error_contract", "limitvol_error_too_long"))) stop(error)
        blank <- blank_forecasts(length(origins), length(level))
        list(forecasts = blank, theta = NA * stats::coef(fit), status = failure_status(error))
      }
    )
  })
  gather <- function(name) lapply(parts, `[[`, name)
  list(
    forecasts = bind_forecasts(gather("forecasts")), theta = do.call(rbind, gather("theta")),
    status = unlist(gather("status"))
  )
}

bind_forecasts <- function(parts) {
  names <- c(daily_forecasts, level_forecasts)
  lapply(stats::setNames(nm = names), function(name) unlist(lapply(parts, `[[`, name)))
}

stretch_length <- 20L

# `status` is NA for the windows that the core was given.
rolled_in_core <- function(fit, status, found) {
  run <- is.na(status)
  theta <- matrix(NA_real_, length(status), length(fit$coefficients))
  theta[run, ] <- matrix(found$theta, ncol = ncol(theta), byrow = TRUE)
  outcomes <- c(
    window_status(c(TRUE, FALSE, FALSE)), "failed: The likelihood is not finite at any start.",
    "failed: The returns are constant, so they have no volatility to estimate."
  )
  status[run] <- outcomes[found$outcome + 1L]
  list(forecasts = found$forecasts, theta = theta, status = status)
}

check_test_length <- function(days, needed, settings) {
  if (settings$in_sample) needed <- as.integer(settings$horizon > 1L)
  if (settings$n_test + settings$horizon - 1L > days - needed) {
    half <- min(days %/% 2L, days - needed) - settings$horizon + 1L
    abort(
      "too_short", "`n_test` is ", format_count(settings$n_test),
      if (settings$horizon > 1L) paste(" and `horizon`", settings$horizon), ", but the fit has ",
      count_of(days, "day"),
      if (needed > 0L) paste(", and the first window needs at least", needed, "of them"), ".",
      if (half > 0L) paste0(" Try `n_test = ", half, "`.")
    )
  }
}

# A window is fitted to the days after `begin` up to `end`, and forecasts on to `until`.
plan_windows <- function(days, least_days, settings) {
  check_test_length(days, least_days, settings)
  days <- days - settings$horizon + 1L
  first <- days - settings$n_test
  end <- if (settings$in_sample) first else seq.int(first, days - 1L, by = settings$refit_every)
  cbind(
    begin = if (settings$window == "moving") end - first else 0L, end = end,
    until = c(end[-1L], days)
  )
}
