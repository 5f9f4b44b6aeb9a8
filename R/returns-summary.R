#' Describe returns and their limits
#'
#' `summary()` counts limit days, their runs, zero returns and days outside the rule, sets the tick
#' against the price, and gives the descriptive statistics of Wei (1998). `plot()` draws the same.
#'
#' @param object,x A `price_returns` data frame.
#' @param which Character vector of panels, or their positions: `"prices"`, `"returns"`,
#'   `"density"` (a kernel estimate beside the normal density), `"runs"` and `"ticks"`. By default,
#'   all that the data allow.
#' @param ... For `plot()`, a [title, axis labels or ranges][plot.limit_garch]. Otherwise refused.
#' @return `summary()` gives a list with `statistics`, `limit_days`, `runs` (a table of the lengths
#'   of runs of limit days, in either direction), `zero_returns`, `tick` (the least, median and
#'   greatest tick in percent of the price) and `outside` (dates). `plot()` returns `x` invisibly.
#' @template ref-wei
#' @examples
#' x <- simulated_returns()
#' summary(x)
#' plot(x)
#' @export
summary.price_returns <- function(object, ...) {
  check_dots(...)
  returns <- object$return
  if (length(returns) == 0L) abort("too_short", "`object` has no rows.")
  moments <- six_moments(returns)
  structure(
    list(
      heading = describe_span(object), days = nrow(object),
      statistics = c(
        mean = mean(returns), sd = stats::sd(returns), skewness = moments[["skewness"]],
        excess_kurtosis = moments[["kurtosis"]] - 3, min = min(returns), max = max(returns)
      ),
      limit_days = c(down = sum(object$hit < 0L), up = sum(object$hit > 0L)),
      runs = limit_runs(object), zero_returns = sum(returns == 0),
      tick = stats::quantile(relative_tick(object), c(0, 0.5, 1), na.rm = TRUE, names = FALSE),
      outside = attr(object, "outside")
    ),
    class = "summary.price_returns"
  )
}

limit_runs <- function(x) {
  runs <- rle(x$hit != 0L)
  table(days = runs$lengths[runs$values])
}

relative_tick <- function(x) {
  price <- function(return) to_price(return, x$reference, return_unit(x))
  100 * (price(x$cell_upper) - price(x$cell_lower)) / x$close
}

#' @export
print.summary.price_returns <- function(x, ...) {
  share <- function(count) sprintf("%s (%.1f%%)", format_count(count), 100 * count / x$days)
  writeLines(c(x$heading, ""))
  print(signif(x$statistics, 4L))
  outside <- if (length(x$outside)) paste0(": ", enumerate(format(x$outside, trim = TRUE), 4L))
  tick <- sprintf("%.2g%%", x$tick)
  tick <- paste0(tick[2L], " of the price at the median, from ", tick[1L], " to ", tick[3L])
  facts <- c(
    "Limit-down days" = share(x$limit_days[["down"]]),
    "Limit-up days" = share(x$limit_days[["up"]]),
    "Zero returns" = share(x$zero_returns),
    "Tick" = if (anyNA(x$tick)) "not known" else tick,
    "Outside the rule" = paste0(count_of(length(x$outside), "day"), outside)
  )
  writeLines(c("", paste(format(names(facts)), facts)))
  if (length(x$runs)) {
    cat("\nRuns of limit days:\n")
    print(matrix(x$runs, 1L, dimnames = list("runs", length = names(x$runs))))
  }
  invisible(x)
}

#' @rdname summary.price_returns
#' @export
plot.price_returns <- function(x, which = NULL, ...) {
  if (nrow(x) < 2L) abort("too_short", "`x` needs at least two rows for a plot.")
  makers <- c(
    prices = if (!anyNA(x$close)) panel_prices, returns = panel_returns, density = panel_density,
    runs = if (any(x$hit != 0L)) panel_runs, ticks = if (!all(is.na(x$cell_lower))) panel_ticks
  )
  plot_panels(x, which %||% names(makers), makers, plot_settings(...), c("prices", "returns"))
}

panel_prices <- function(x) {
  outside <- attr(x, "outside")
  title <- if (length(outside)) "Prices, with days outside the rule dotted" else "Prices"
  new_panel(title, x$date, x$close, ylab = "close", log = "y", draw = function() {
    graphics::lines(x$date, x$close, col = colours[["data"]])
    graphics::abline(v = outside, lty = 3L, col = colours[["up"]])
  })
}

panel_density <- function(x) {
  kernel <- stats::density(x$return)
  curves <- cbind(kernel$y, stats::dnorm(kernel$x, mean(x$return), stats::sd(x$return)))
  new_panel(
    "Density, and the normal", kernel$x, curves,
    xlab = "return", ylab = "density", draw = function() {
      graphics::matlines(kernel$x, curves, lty = 1:2, lwd = 2:1, col = colours[c("fit", "data")])
    }
  )
}

panel_runs <- function(x) {
  runs <- limit_runs(x)
  panel_bars(
    "Runs of limit days", as.integer(names(runs)), c(runs), xlab = "days in a row", ylab = "runs"
  )
}

panel_ticks <- function(x) {
  tick <- relative_tick(x)
  new_panel(
    "Tick against price", x$close, tick,
    xlab = "close", ylab = "% of price", log = "x",
    draw = function() graphics::points(x$close, tick, pch = 20, cex = 0.4, col = colours[["fit"]])
  )
}
