#' GARCH for prices on a coarse grid
#'
#' For a low-priced share, whose tick is so large that many returns are zero. An ordinary GARCH
#' takes the rounding for volatility. This one, Amilon's model D, knows only that the *latent*
#' return, the one before rounding, lies in the day's *cell*: the range of returns that round to the
#' close.
#'
#' It is [limit_garch()] with lagged returns under the interval likelihood, so it takes every
#' distribution, and limits too where the data have them. Dividends, tick ladders and the kind of
#' return come from [price_returns()], which also says how closes off the grid are treated.
#'
#' The shift moves every cell by the same amount of price. Only changes in the price level tell it
#' from the intercept, so there is a warning if their estimates have a correlation beyond 0.95. It
#' is kept within half of the lowest close.
#'
#' @param x A `price_returns` data frame that knows its tick.
#' @param ar Whole number of lagged returns in the mean.
#' @param shift Logical: whether to estimate Amilon's H, the coefficient `shift`.
#' @inheritParams limit_garch
#' @return A fit of class `tick_garch`, which has all the methods of [limit_garch()]. Its summary
#'   adds `comparison`: the estimates and errors beside those of his model C, which ignores the
#'   ticks.
#' @template ref-amilon
#' @seealso [discreteness_test()]
#' @examples
#' # The simulated share, as if it were quoted in steps of 0.25
#' prices <- round(4 * simulated_returns()$close[1:1000]) / 4
#' fit <- tick_garch(price_returns(prices, price_rule(tick = 0.25)), dist = "std")
#' summary(fit)
#' discreteness_test(fit)
#' @export
tick_garch <- function(x, ar = 2, shift = FALSE, ..., limits = "censored", dist = "norm",
                       variance = "garch", order = c(1, 1),
                       xreg = NULL, vreg = NULL, cluster = c("exponential", "polynomial"),
                       fixed = NULL, start = NULL, control = list(),
                       threads = getOption("limitvol.threads", 2L),
                       in_mean = c("none", "sigma", "variance")) {
  check_dots(...)
  x <- model_data(x)
  if (!knows_tick(x)) {
    abort("no_tick", "`x` must know every day's tick. Give price_returns() a rule with a `tick`.")
  }
  arma <- c(check_count(ar, min = 0L, max = 50L), 0L)
  spec <- model_spec(x, limits, dist, arma, xreg, "interval", cluster)
  spec <- with_variance(spec, x, variance, order, vreg, in_mean)
  spec$shift <- check_flag(shift)
  estimate(x, spec, fixed, start, control, threads, match.call(), c("tick_garch", "limit_garch"))
}

# The bounds and the order of size, which is the usual tick.
shift_range <- function(x) {
  c(c(-0.5, 0.5) * min(x$close), stats::median(relative_tick(x) * x$close) / 100)
}

shift_note <- function(fit) {
  if (!isTRUE(fit$spec$shift) || !all(c("mu", "shift") %in% setdiff(fit$free, fit$on_bound))) {
    return(NULL)
  }
  pair <- fit$covariance[c("mu", "shift"), c("mu", "shift")]
  correlation <- pair[1L, 2L] / sqrt(prod(diag(pair)))
  if (isTRUE(abs(correlation) <= 0.95)) return(NULL)
  paste0(
    "`shift` is too collinear with `mu` to be estimated",
    if (!is.na(correlation)) sprintf(" (correlation %.4f)", correlation),
    ": the price level changes too little. Use `shift = FALSE`."
  )
}

#' @export
summary.tick_garch <- function(object, type = "hessian", ...) {
  result <- NextMethod()
  spec <- replace(object$spec, c("likelihood", "shift"), list("density", FALSE))
  held <- held_parameters(object)
  continuous <- suppressWarnings(classes = "limitvol_warning", estimate(
    object$data, spec, held[names(held) != "shift"], NULL, object$control, 1L, NULL, "limit_garch"
  ))
  table <- tidy(continuous, type = type)
  rows <- match(rownames(result$coefficients), table$term)
  result$comparison <- data.frame(
    discrete = result$coefficients[, 1L], discrete_se = result$coefficients[, 2L],
    continuous = table$estimate[rows], continuous_se = table$std.error[rows]
  )
  result$notes <- c(result$notes, sprintf("In model C: %s", continuous$notes))
  class(result) <- c("summary.tick_garch", class(result))
  result
}

#' @export
print.summary.tick_garch <- function(x, digits = 4L, ...) {
  print.summary.limit_garch(replace(x, "notes", list(NULL)), digits)
  cat("\nModel D (prices on the grid) beside model C (continuous):\n")
  table <- as.matrix(x$comparison)
  colnames(table) <- c("D", "s.e.", "C", "s.e.")
  text <- formatC(table, digits = digits, format = "g")
  print(replace(text, is.na(table), ""), quote = FALSE, right = TRUE)
  print_notes(x$notes)
  invisible(x)
}
