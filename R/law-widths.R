#' Variance and kurtosis against the width of the limits
#'
#' Draws how symmetric limits change the observed return's moments (Lin, 2015, Figures D.1 and D.2).
#'
#' @param widths Numeric vector of positive limits; each holds on both sides of zero.
#' @param limits Character vector: the treatments to compare; see [dlimit()].
#' @param rate,slope Numeric pairs for the clustered distribution.
#' @param ... Further named arguments of [limit_moments()], such as `sigma` and `dist`.
#' @param main Optional string or expression: a title over the panels.
#' @return Invisibly, a data frame: `limits`, `width` and the columns of [limit_moments()].
#' @template ref-lin
#' @examples
#' plot_widths(seq(1, 14, by = 0.25))
#' @export
plot_widths <- function(widths, limits = c("censored", "truncated", "clustered"),
                        rate = c(0.5, 0.5), slope = c(-2, 2), ..., main = NULL) {
  settings <- plot_settings(main = main)
  widths <- sort(check_number(widths, above = 0, size = NULL))
  if (!is.character(limits) || length(limits) == 0L) abort_argument("limits", "strings", limits)
  table <- do.call(rbind, lapply(limits, function(treatment) {
    clustered <- identical(treatment, "clustered")
    moments <- limit_moments(
      lower = -widths, upper = widths, limits = treatment, rate = if (clustered) rate,
      slope = if (clustered) slope, ...
    )
    data.frame(limits = treatment, width = widths, moments)
  }))
  shades <- line_colours(length(limits))
  draw_panels(settings = settings, wide = 2L, lapply(c("variance", "kurtosis"), function(moment) {
    curves <- matrix(table[[moment]], length(widths))
    new_panel(
      "", widths, curves[curves > 0],
      xlab = "limit", ylab = moment, log = "y",
      key = if (moment == "variance") new_key(limits, shades),
      draw = function() graphics::matlines(widths, curves, lty = 1L, lwd = 2, col = shades)
    )
  }))
  invisible(table)
}
