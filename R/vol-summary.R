#' Summarise a fit of limit_vol()
#'
#' `summary()` says in plain words what the fit learnt, and checks it against its own data: the
#' limit days that it expected beside those seen, and the tests of [summary.limit_garch()].
#'
#' @param object A fit from [limit_vol()].
#' @param type String: the kind of standard error; see [limit_vol_methods].
#' @param lags Whole number of lags for the checks.
#' @param ... Unused, and refused.
#' @return The list of [every daily fit's summary][limitvol_daily], with `findings` (the sentences),
#'   `half_lives` (in days, of the fast and the slow state) and `second_day` (the chance of closing
#'   at each limit on the day after tomorrow, if tomorrow does).
#' @examples
#' fit <- limit_vol(simulated_returns(ranges = TRUE))
#' summary(fit)
#' @export
summary.limit_vol <- function(object, type = "opg", lags = 10, ...) {
  result <- summary.limitvol_daily(object, type, lags, ...)
  half_lives <- log(0.5) / log(c(fast = object$coefficients[["fast_keep"]], slow = 0.998))
  second_day <- second_day_chances(object)
  result[c("findings", "half_lives", "second_day", "help")] <- list(
    vol_findings(object, half_lives, second_day), half_lives, second_day, "limit_vol"
  )
  `class<-`(result, c("summary.limit_vol", class(result)))
}

second_day_chances <- function(fit) {
  runs <- with_seed(1L, standard = TRUE, {
    forecaster(fit)$runs(coming_days(fit, 2L, NULL, NULL), 10000L, 1L)
  })
  c(down = runs[2L, 1L], up = runs[2L, 2L]) / replace(runs[1L, ], runs[1L, ] == 0, NA)
}

vol_findings <- function(fit, half_lives, second_day) {
  theta <- as.list(fit$coefficients)
  x <- fit$data
  ranged <- mean(!is.na(vol_series(fit)$high %||% NA))
  c(
    sprintf(
      "Volatility has a fast part, which halves in %.1f days, and a slow one, fixed at %.0f. %s",
      half_lives[["fast"]], half_lives[["slow"]],
      if (ranged == 0) "Both follow the closes alone." else
        paste0("Both follow the closes and, on ", percent(ranged), " of days, the ranges.")
    ),
    if (is_calendar(x$date)) {
      sprintf("After a weekend, volatility is %.2f times as high.", 3^theta$gap)
    },
    sprintf(
      "If tomorrow closes limit-%s, the chance that the next day does too is %s.",
      names(second_day), percent(second_day)
    )[!is.na(second_day)],
    if (is.finite(x$upper[nrow(x)])) magnet_finding(theta$magnet),
    sprintf(
      "The tails have %.1f degrees of freedom below and %.1f above; fewer is heavier.",
      theta$shape_down, theta$shape_up
    ),
    paste0(
      "On a usual day, the chance that the price is idle is ", percent(stats::plogis(theta$idle)),
      "."
    )
  )
}

magnet_finding <- function(magnet) {
  paste0(
    "The upper limit ", if (magnet < 1) "is a magnet" else "is no magnet",
    ": a price that wants to go ", percent(0.7 + 0.3 * magnet), " of the way there closes at it."
  )
}

#' @export
print.limit_vol <- function(x, digits = 3L, ...) {
  writeLines(c(
    fit_heading(x), "",
    paste0("The last day's sigma was ", signif(x$sigma[nobs(x)], digits), ", and the median is ",
      signif(stats::median(x$sigma), digits), "."
    ),
    fit_criteria(x), "summary() says what was learnt, and predict() gives the risk."
  ))
  print_notes(x$notes)
  invisible(x)
}
