#' Set several fits beside their data
#'
#' `simulated_moments()` simulates a long series from each fit, and compares six of its moments
#' with the sample's (Lin, 2015, section 3.3.3). It keeps the data's limits as returns, and no
#' grid. `plot_distributions()` draws each fit's density and distribution function, averaged over
#' the days, over the sample's. Those of a fit with the interval likelihood are of
#' closes on the grid.
#'
#' @param ... Fits of the same data from [limit_garch()] or [limit_fit()]. Names label them.
#'   For the plot, a string or expression named `main` is its title.
#' @param n Whole number of days to simulate, up to 10 million.
#' @param bins Whole number of bins, up to 1,000.
#' @return `simulated_moments()` gives a data frame with a row for the sample and one for each fit:
#'   `mean`, `variance`, `skewness`, `kurtosis`, `lag_product` (the mean product of successive
#'   returns), `lag_square_product` (that of their squares), and `score`, Lin's S: the sum of
#'   squared differences from the sample's. `plot_distributions()` invisibly gives the distribution
#'   functions at the bins' edges.
#' @template ref-lin
#' @examples
#' x <- simulated_returns()
#' clustered <- limit_garch(x, "clustered")
#' plain <- limit_garch(x, "none")
#' simulated_moments(clustered, plain)
#' plot_distributions(clustered, plain)
#' @export
simulated_moments <- function(..., n = 50000) {
  fits <- labelled_fits(list(...), substitute(list(...)))
  n <- check_count(n, min = 100L, max = max_observations)
  rows <- c(
    list(sample = six_moments(fits[[1L]]$data$return)),
    lapply(fits, function(fit) six_moments(long_simulation(fit, n)))
  )
  moments <- do.call(rbind, rows)
  data.frame(
    model = names(rows), moments, score = colSums((t(moments) - rows$sample)^2), row.names = NULL
  )
}

labelled_fits <- function(fits, call) {
  check_same_returns(labelled(fits, call, check_fit))
}

# The data's days come round again and again. A price would drift out of all range, so none is kept.
long_simulation <- function(fit, n) {
  x <- fit$data
  rows <- rep_len(seq_len(nrow(x)), n)
  days <- schedule(fit, rows, rep(NA, n))
  days[c("lower", "upper", "on_grid")] <- list(
    limit_edge(x, fit$spec, "lower", "outer")[rows],
    limit_edge(x, fit$spec, "upper", "outer")[rows], FALSE
  )
  daily_paths(with_regressor_rows(fit, rows), c(days, afresh = TRUE), 1L)$values[, 1L]
}

#' @rdname simulated_moments
#' @export
plot_distributions <- function(..., bins = 60) {
  given <- without_title(list(...), substitute(list(...)))
  fits <- labelled_fits(given$fits, given$call)
  returns <- fits[[1L]]$data$return
  breaks <- seq(
    min(returns), max(returns), length.out = check_count(bins, min = 5L, max = 1000L) + 1L
  )
  below <- vapply(fits, fitted_distribution, breaks, breaks)
  seen <- graphics::hist(returns, breaks, plot = FALSE)
  density <- diff(below) / diff(breaks)
  shades <- line_colours(length(fits))
  draw_panels(settings = given$settings, wide = 2L, list(
    new_panel(
      "Density", breaks, c(0, seen$density, density),
      ylab = "density", key = new_key(c("sample", names(fits)), c(colours[["faint"]], shades)),
      draw = function() {
        draw_histogram(breaks, seen$density)
        graphics::matlines(seen$mids, density, lty = 1L, lwd = 1.5, col = shades)
      }
    ),
    new_panel(
      "Distribution function", breaks, 0:1,
      xlab = "return", ylab = "probability", draw = function() {
        ranks <- seq_along(returns) / length(returns)
        graphics::lines(sort(returns), ranks, type = "s", lwd = 5, col = colours[["faint"]])
        graphics::matlines(breaks, below, lty = 1L, lwd = 1.5, col = shades)
      }
    )
  ))
  invisible(data.frame(return = breaks, below, check.names = FALSE))
}
