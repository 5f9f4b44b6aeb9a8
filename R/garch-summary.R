#' Summarise a GARCH fit
#'
#' Gives the estimates with their errors, the limit days that the model expected beside those seen,
#' and checks for patterns that it missed. A small p-value in a check speaks against the model.
#'
#' The checks use the randomised quantile residuals of [residuals.limit_garch()], drawn with a
#' fixed seed, because ordinary residuals are not normal on limit days. Ljung-Box looks for
#' autocorrelation in them and in their squares, ARCH-LM regresses their squares on their own lags,
#' and the sign-bias check (Engle and Ng's joint test) on the sign and size of the raw residual of
#' the day before.
#'
#' Persistence is the share of a change in the variance that lasts to the next day, were there no
#' limits: `alpha + beta` for GARCH, and the slower part's for the component model.
#' It can pass 1 in a stable model, since limits bound the shock.
#'
#' @param object A fit from [limit_garch()] or [limit_fit()].
#' @param type String: the kind of standard error, `"hessian"`, `"opg"`, `"robust"` or
#'   `"bootstrap"`.
#' @param lags Whole number of lags for the checks.
#' @param ... Unused, and refused.
#' @return A list of class `summary.limit_garch` with `coefficients` (a matrix), `limit_days` and
#'   `checks` (data frames), `persistence`, `converged` and `notes`.
#' @template ref-engle-ng
#' @examples
#' summary(limit_garch(simulated_returns(), dist = "std"))
#' @export
summary.limit_garch <- function(object, type = "hessian", lags = 10, ...) {
  check_dots(...)
  table <- tidy(object, type = type)
  coefficients <- as.matrix(table[-1L])
  dimnames(coefficients) <- list(table$term, c("Estimate", "Std. Error", "z value", "Pr(>|z|)"))
  hit <- object$data$hit
  limit_days <- if (any(is.finite(object$data$lower) | is.finite(object$data$upper))) {
    data.frame(
      seen = c(sum(hit < 0L), sum(hit > 0L)), expected = colSums(limit_chances(object)),
      row.names = c("limit-down", "limit-up")
    )
  }
  structure(
    list(
      heading = fit_heading(object), criteria = fit_criteria(object), type = type,
      coefficients = coefficients, fixed = setdiff(table$term, object$free),
      maxima = object$maxima, limit_days = limit_days, persistence = persistence(object),
      checks = residual_checks(object, stable_residuals(object), lags, sum(object$spec$arma)),
      converged = object$converged, iterations = object$iterations, notes = object$notes
    ),
    class = "summary.limit_garch"
  )
}

# The same on every call, and without touching the user's random numbers.
stable_residuals <- function(fit) quantile_residuals(fit, random = FALSE)

fit_title <- function(fit) {
  spec <- fit$spec
  lags <- function(name, order) paste0(name, "(", order[1L], ",", order[2L], ")")
  recursion <- recursion_of(spec)
  variance <- if (moves(recursion)) lags(recursion$label, spec$order) else recursion$label
  if (in_mean_of(spec) != "none") variance <- paste(variance, "with", spec$in_mean, "in the mean")
  model <- c(if (any(spec$arma > 0L)) lags("ARMA", spec$arma), variance)
  model <- sub("ARMA(\\([0-9]+),0", "AR\\1", model)
  law <- law_of(spec)$label
  limited <- any(is.finite(fit$data$lower) | is.finite(fit$data$upper))
  limits <- if (!limited) "no limits" else paste("limits", sub("none", "ignored", spec$limits))
  if (limited && spec$limits == "clustered") {
    limits <- paste0(limits, " (", spec$cluster, if (spec$spillover) ", with spillover", ")")
  }
  paste0(paste(model, collapse = " with "), ", ", law, " errors, ", limits)
}

#' @export
print.summary.limit_garch <- function(x, digits = 4L, ...) {
  writeLines(c(x$heading, "", paste0("Coefficients, with ", x$type, " standard errors:")))
  stats::printCoefmat(x$coefficients, digits = digits, signif.stars = FALSE, na.print = "")
  writeLines(c(
    if (length(x$fixed)) paste("Fixed:", toString(x$fixed)), "", x$criteria,
    if (x$persistence != 0) sprintf("Persistence %.4f", x$persistence),
    if (length(x$fixed) < nrow(x$coefficients)) {
      paste(
        if (x$converged) "Converged in" else "NOT CONVERGED after",
        count_of(x$iterations, "iteration")
      )
    }
  ))
  if (NROW(x$maxima) > 1L) {
    cat("\nMaxima found:\n")
    shown <- x$maxima[grep("^(log_lik|rate_|slope_)", names(x$maxima))]
    print(round(utils::head(shown, 5L), 3L), digits = 8L, row.names = FALSE)
  }
  if (!is.null(x$limit_days)) {
    cat("\nLimit days:\n")
    print(round(x$limit_days, 1L))
  }
  print_checks(x$checks)
  print_notes(x$notes)
  invisible(x)
}
