#' Judge a backtest
#'
#' Says whether the forecasts of a [backtest()] came true as often as they claimed. Look first at
#' the *violations*, the days beyond their value at risk, beside the number expected. Use the losses
#' and scores to compare models: a lower `quantile_loss` or `brier` is better, and a higher
#' `log_score`.
#'
#' Days without a forecast are left out. The tests allow for limits and grids, and a small p-value
#' speaks against the model. They are large-sample tests, and are rough where fewer than about ten
#' violations or limit days are expected.
#'
#' Periods of several days overlap, so their violations come in clumps even under a true model. Each
#' test is then run on every series of periods that do not overlap. The statistic is that of the
#' worst series, and its p-value is multiplied by their number (Bonferroni's bound), which errs on
#' the side of the model.
#'
#' @param object,x A result of [backtest()].
#' @param digits Whole number of significant digits.
#' @param row.names,optional Unused.
#' @param ... Unused.
#' @return `summary()` gives a list of data frames. `tidy()` gives its `risk` and `glance()` its
#'   `overall`.
#'   * `risk`, a row for each `level`: the `days`, the `violations`, those `expected`, and their
#'     `failure_rate`; `kupiec` and `conditional_coverage` from [var_test()], given each day's
#'     attainable level; `mean_squared_shortfall`, Lin's (2015) mean over the violations of the
#'     squared distance from the value at risk (`NA` with none); `es_test`, Du and Escanciano's
#'     (2017) normal statistic, positive if the tail is heavier than forecast; and `quantile_loss`.
#'     Each test's p-value has its name and `_p`.
#'   * `overall`: the mean `log_score`; `pit_test`, Berkowitz's (2001) likelihood ratio that the
#'     normal scores of `pit` have mean 0, variance 1 and no autocorrelation; and `brier`, the sum
#'     of the two limits' Brier scores, the mean squared errors of their chances.
#'   * `limits`, a row for each `limit`: the days `expected` and `observed` there, the `brier`
#'     score, and the `p_value` of Kupiec's test of those chances.
#'   * `calibration`: the same counts, for both limits together, in bands of forecast `chance`.
#' @template ref-coverage
#' @template ref-lin
#' @references Berkowitz, J. (2001). Testing density forecasts, with applications to risk
#'   management. *Journal of Business and Economic Statistics*, 19, 465-474.
#'
#'   Du, Z. and Escanciano, J. C. (2017). Backtesting expected shortfall: accounting for tail risk.
#'   *Management Science*, 63, 940-958.
#' @seealso `vignette("methods", "limitvol")` defines the statistics.
#' @examples
#' result <- backtest(limit_garch(simulated_returns(), dist = "std"), refit_every = 20)
#' summary(result)
#' head(as.data.frame(result))
#' @export
summary.limit_backtest <- function(object, ...) {
  check_dots(...)
  settings <- object$settings
  all <- object$forecasts
  rows <- all[!is.na(all$var), ]
  if (nrow(rows) == 0L) {
    abort("windows", "No window gave a forecast. The first ", all$status[1L])
  }
  days <- rows[rows$level == settings$level[1L], ]
  chances <- cbind(days$p_limit_down, days$p_limit_up)
  seen <- cbind(days$hit < 0L, days$hit > 0L)
  horizon <- horizon_of(object)
  limits <- data.frame(
    limit = c("down", "up"), expected = colSums(chances), observed = colSums(seen),
    brier = colMeans((chances - seen)^2), p_value = vapply(1:2, function(side) {
      if (anyNA(chances)) return(NA_real_)
      both <- data.frame(violation = seen[, side], p_violation = chances[, side])
      overlap_test(both, horizon, coverage_test(1L))[2L]
    }, 0)
  )
  pit_test <- overlap_test(days, horizon, function(rows) {
    statistic <- berkowitz_statistic(normal_scores(rows$pit))
    c(statistic, stats::pchisq(statistic, 3L, lower.tail = FALSE))
  })
  structure(class = "summary.limit_backtest", list(
    heading = backtest_heading(object),
    risk = do.call(rbind, lapply(settings$level, function(level) {
      risk_scores(rows[rows$level == level, ], level, settings$lower_tail, horizon)
    })),
    overall = data.frame(
      days = nrow(days), log_score = mean(days$log_score), pit_test = pit_test[1L],
      pit_test_p = pit_test[2L], brier = sum(limits$brier)
    ),
    limits = limits, calibration = calibration_table(c(chances), c(seen)),
    notes = status_note(all$status[all$level == settings$level[1L]])
  ))
}

quantile_losses <- function(rows, lower_tail) {
  gap <- (rows$return - rows$var) * if (lower_tail) 1 else -1
  gap * (rows$level - (gap < 0))
}

# One row of coverage_tests(), as overlap_test() takes it.
coverage_test <- function(row) {
  function(rows) {
    tests <- coverage_tests(rows$violation, rows$p_violation)
    c(tests$statistic[row], tests$p_value[row])
  }
}

risk_scores <- function(rows, level, lower_tail, horizon) {
  kupiec <- overlap_test(rows, horizon, coverage_test(1L))
  conditional <- overlap_test(rows, horizon, coverage_test(3L))
  es_test <- overlap_test(rows, horizon, function(rows) {
    depth <- pmax(1 - (if (lower_tail) rows$pit else 1 - rows$pit) / level, 0)
    statistic <- (mean(depth) - level / 2) / sqrt(level * (1 / 3 - level / 4) / nrow(rows))
    c(
      statistic,
      if (horizon > 1L) depth_p_value(depth, level) else 2 * stats::pnorm(-abs(statistic))
    )
  })
  shortfall <- (rows$return - rows$var)[rows$violation]
  list2DF(list(
    level = level, days = nrow(rows), violations = sum(rows$violation),
    expected = sum(rows$p_violation), failure_rate = mean(rows$violation),
    kupiec = kupiec[1L], kupiec_p = kupiec[2L],
    mean_squared_shortfall = if (length(shortfall)) mean(shortfall^2) else NA_real_,
    conditional_coverage = conditional[1L], conditional_coverage_p = conditional[2L],
    es_test = es_test[1L], es_test_p = es_test[2L],
    quantile_loss = mean(quantile_losses(rows, lower_tail))
  ))
}

# Periods that do not overlap are too few for the normal law. Their depths add up to a binomial
# number of uniform ones, and a sum of those is near enough to normal.
depth_p_value <- function(depth, level) {
  count <- seq_along(depth)
  above <- stats::pnorm(sum(depth), count / 2, sqrt(count / 12), lower.tail = FALSE)
  higher <- sum(stats::dbinom(count, length(depth), level) * above)
  min(2 * min(if (sum(depth) > 0) higher else 1, 1 - higher), 1)
}

# Conditional on the first day.
berkowitz_statistic <- function(z) {
  if (length(z) < 5L) return(NA_real_)
  later <- z[-1L]
  variance <- mean(stats::lm.fit(cbind(1, z[-length(z)]), later)$residuals^2)
  sum(later^2) - length(later) * (1 + log(max(variance, 1e-12)))
}

calibration_table <- function(chance, happened) {
  labels <- c("under 0.1%", "0.1% to 1%", "1% to 5%", "5% to 20%", "over 20%")
  happened <- happened[!is.na(chance)]
  chance <- chance[!is.na(chance)]
  band <- findInterval(chance, c(0.001, 0.01, 0.05, 0.2)) + 1L
  sums <- rowsum(cbind(forecasts = 1 + 0 * chance, expected = chance, observed = happened), band)
  data.frame(chance = labels[as.integer(rownames(sums))], sums, row.names = NULL)
}

backtest_heading <- function(x) {
  settings <- x$settings
  span <- if (is_calendar(x$forecasts$date)) format(range(x$forecasts$date))
  c(x$description, paste0(
    count_of(settings$n_test, paste0(sub("^1$", "one", horizon_of(x)), "-day forecast")),
    if (!settings$lower_tail) " of the upper tail",
    if (length(span)) paste0(", ", span[1L], " to ", span[2L])
  ), if (settings$in_sample) {
    "In sample, from the estimates of all days"
  } else {
    paste0(
      "Out of sample, from ", count_of(nrow(x$estimates), paste(settings$window, "window"))
    )
  })
}

print_risk_scores <- function(risk, digits) {
  figure <- function(x) formatC(x, digits = digits, format = "fg")
  test <- function(name) {
    sprintf("%.2f (%s)", risk[[name]], p_value_text(risk[[paste0(name, "_p")]]))
  }
  table <- rbind(
    "Violations (expected)" = sprintf("%d (%.1f)", risk$violations, risk$expected),
    "Failure rate" = sprintf("%.2f%%", 100 * risk$failure_rate),
    "Kupiec (p)" = test("kupiec"), "Conditional coverage (p)" = test("conditional_coverage"),
    "Expected shortfall test (p)" = test("es_test"),
    "Mean squared shortfall" = figure(risk$mean_squared_shortfall),
    "Quantile loss" = figure(risk$quantile_loss)
  )
  colnames(table) <- paste0("VaR ", 100 * risk$level, "%")
  print(table, quote = FALSE, right = TRUE, print.gap = 3L)
}

#' @rdname summary.limit_backtest
#' @export
print.limit_backtest <- function(x, digits = 4L, ...) {
  writeLines(c(backtest_heading(x), ""))
  if (!all(is.na(x$forecasts$var))) print_risk_scores(tidy(x), digits)
  print_notes(status_note(x$forecasts$status[x$forecasts$level == x$settings$level[1L]]))
  invisible(x)
}

#' @export
print.summary.limit_backtest <- function(x, digits = 4L, ...) {
  writeLines(c(x$heading, ""))
  print_risk_scores(x$risk, digits)
  cat(
    "\n", if (!is.na(x$overall$log_score)) sprintf("Mean log score %.4f; ", x$overall$log_score),
    sprintf("PIT test %.2f (p %s)\n", x$overall$pit_test, p_value_text(x$overall$pit_test_p)),
    sep = ""
  )
  if (isTRUE(sum(x$limits$expected, x$limits$observed) > 0)) {
    rounded <- function(table) replace(table, "expected", list(round(table$expected, 1L)))
    cat("\nLimit days:\n")
    limits <- replace(rounded(x$limits), "p_value", list(p_value_text(x$limits$p_value)))
    print(limits, digits = digits, row.names = FALSE)
    cat("\nBy their forecast chance:\n")
    print(rounded(x$calibration), row.names = FALSE)
  }
  print_notes(x$notes)
  invisible(x)
}

# nolint start: object_name_linter. The generic names `row.names`.
#' @rdname summary.limit_backtest
#' @export
as.data.frame.limit_backtest <- function(x, row.names = NULL, optional = FALSE, ...) x$forecasts

#' @rdname summary.limit_backtest
#' @export
tidy.limit_backtest <- function(x, ...) summary(x, ...)$risk

#' @rdname summary.limit_backtest
#' @export
glance.limit_backtest <- function(x, ...) summary(x, ...)$overall
# nolint end
