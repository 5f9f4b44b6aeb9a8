# A daily fit in words, tables and plots.

#' @rdname limitvol_daily
#' @export
summary.limitvol_daily <- function(object, type = NULL, lags = 10, ...) {
  check_dots(...)
  found <- forecast_last_days(object)
  structure(class = "summary.limitvol_daily", list(
    heading = fit_heading(object), criteria = fit_criteria(object),
    coefficients = cbind(
      Estimate = stats::coef(object), "Std. Error" = standard_errors(object, type)
    ),
    limit_days = limit_day_table(object$data, found),
    checks = residual_checks(object, normal_scores(randomised_ranks(found, FALSE)), lags, 0L),
    converged = object$converged, notes = object[["notes"]]
  ))
}

#' @export
print.summary.limitvol_daily <- function(x, digits = 3L, ...) {
  writeLines(x$heading)
  if (length(x$findings)) writeLines(c("", strwrap(paste("*", x$findings), exdent = 2L)))
  if (!is.null(x$limit_days)) {
    cat("\nLimit days, in all and (\"again\") on the day after one:\n")
    print(stats::setNames(round(x$limit_days, 1L), c("seen", "expected", "again", "expected")))
  }
  print_checks(x$checks)
  cat("\nCoefficients", if (!is.null(x$help)) paste0(" (see ?", x$help, ")"), ":\n", sep = "")
  print_estimates(x$coefficients[, 1L], x$coefficients[, 2L], digits, rownames(x$coefficients))
  writeLines(c("", x$criteria, if (!x$converged) "NOT CONVERGED"))
  print_notes(x$notes)
  invisible(x)
}

#' @export
print.limitvol_daily <- function(x, digits = 4L, ...) {
  writeLines(c(fit_heading(x), ""))
  estimates <- stats::coef(x)
  print_estimates(estimates, standard_errors(x), digits, names(estimates), x[["free"]])
  writeLines(c("", fit_criteria(x)))
  print_notes(x[["notes"]])
  invisible(x)
}

#' @rdname limitvol_daily
#' @export
plot.limitvol_daily <- function(x, which = c("returns", "volatility", "odds", "qq"), ...) {
  makers <- fit_panels(x)
  plot_panels(x$data, which, makers, plot_settings(...), wide = c("returns", "volatility"))
  invisible(x)
}

# Functions of the fit's data.
fit_panels <- function(fit, found = forecast_last_days(fit)) {
  list(
    returns = panel_returns, volatility = function(x) panel_volatility(x, found$sigma),
    odds = function(x) panel_odds(x, found),
    qq = function(x) panel_qq(x, normal_scores(randomised_ranks(found, random = FALSE)))
  )
}

residual_checks <- function(fit, z, lags, fitted_lags) {
  lags <- min(check_count(lags), max(1L, length(z) %/% 5L))
  ljung_box <- function(x) unname(stats::Box.test(x, lags, "Ljung-Box")$statistic)
  explained <- function(y, regressors) {
    left <- stats::lm.fit(cbind(1, regressors), y)$residuals
    length(y) * (1 - sum(left^2) / sum((y - mean(y))^2))
  }
  squares <- stats::embed(z^2, lags + 1L)
  before <- (fit$data$return - stored_days(fit, "mean"))[-length(z)]
  checks <- data.frame(
    test = c("Ljung-Box", "Ljung-Box on squares", "ARCH-LM", "Sign bias"),
    statistic = c(
      ljung_box(z), ljung_box(z^2), explained(squares[, 1L], squares[, -1L]),
      explained(z[-1L]^2, cbind(before < 0, pmin(before, 0), pmax(before, 0)))
    ),
    df = c(max(lags - fitted_lags, 1L), lags, lags, 3L)
  )
  checks$p_value <- stats::pchisq(checks$statistic, checks$df, lower.tail = FALSE)
  checks
}

fit_heading <- function(fit) {
  facts <- facts_of(fit)
  c(
    facts$description, paste0(describe_span(fit$data), "; ", facts$likelihood, " likelihood"),
    advance_line(fit)
  )
}

advance_line <- function(fit) {
  known <- estimation_days(fit)
  if (known == nrow(fit$data)) return(NULL)
  paste0(
    "Estimated up to ", day_label(fit$data$date[known]), ", and advanced by ",
    count_of(nrow(fit$data) - known, "day")
  )
}

fit_criteria <- function(fit) {
  found <- stats::logLik(fit)
  sprintf("Log-likelihood %.2f, AIC %.2f, BIC %.2f", found, stats::AIC(found), stats::BIC(found))
}

print_estimates <- function(estimates, errors, digits, names, free = NULL) {
  text <- function(values) formatC(values, digits = digits, format = "g")
  table <- rbind(estimate = stats::setNames(text(estimates), names), s.e. = text(errors))
  table[2L, !names %in% (free %||% names)] <- "fixed"
  print(table, quote = FALSE, right = TRUE)
}

print_checks <- function(checks) {
  cat("\nChecks of the quantile residuals (a small p-value speaks against the model):\n")
  print(data.frame(
    statistic = round(checks$statistic, 2L), df = checks$df,
    p_value = format.pval(checks$p_value, 2L, eps = 1e-4), row.names = checks$test
  ))
}

limit_day_table <- function(x, found) {
  if (!any(is.finite(x$lower) | is.finite(x$upper))) return(NULL)
  before <- c(0L, x$hit[-nrow(x)])
  side <- function(hit, chance) {
    again <- before == hit
    c(sum(x$hit == hit), sum(chance), sum(x$hit[again] == hit), sum(chance[again]))
  }
  table <- rbind(
    "limit-down" = side(-1L, found$p_limit_down), "limit-up" = side(1L, found$p_limit_up)
  )
  colnames(table) <- c("seen", "expected", "seen again next day", "expected again")
  as.data.frame(table)
}
