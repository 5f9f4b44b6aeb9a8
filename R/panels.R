# What all plots share.

colours <- c(data = "grey35", faint = "grey80", fit = "#0072B2", up = "#D55E00", down = "#009E73")

line_colours <- function(count) {
  rep_len(c(colours[c("fit", "up", "down")], "#CC79A7", "black"), count)
}

# A `wide` panel has a row to itself, and the others share the last. A single panel leaves the
# user's layout alone.
draw_panels <- function(x, which, panels, wide) {
  if (is.numeric(which)) which <- names(panels)[which]
  if (!is.character(which) || length(which) == 0L || !all(which %in% names(panels))) {
    abort_argument("which", paste("among", toString(dQuote(names(panels), FALSE))), which)
  }
  which <- intersect(names(panels), which)
  if (length(which) > 1L) {
    old <- graphics::par(no.readonly = TRUE)
    on.exit(graphics::par(old))
    rows <- sum(which %in% wide)
    narrow <- seq_len(length(which) - rows) + rows
    columns <- max(1L, length(narrow))
    graphics::layout(
      matrix(c(rep(seq_len(rows), each = columns), narrow), ncol = columns, byrow = TRUE)
    )
    graphics::par(mar = c(3.2, 3.4, 2, 0.8), mgp = c(2.1, 0.7, 0), font.main = 1L)
  }
  for (name in which) panels[[name]](x)
  invisible(x)
}

panel_returns <- function(x) {
  plot(
    x$date, x$return,
    type = "h", col = colours[["data"]], ylim = range(x$return, x$lower, x$upper, finite = TRUE),
    xlab = "", ylab = "return", main = "Returns, limits and limit days"
  )
  for (side in c(-1L, 1L)) {
    colour <- colours[[if (side < 0L) "down" else "up"]]
    graphics::lines(x$date, if (side < 0L) x$lower else x$upper, col = colour, lwd = 0.7)
    graphics::points(x$date[x$hit == side], x$return[x$hit == side], pch = 20, col = colour)
  }
}

# At most 12 panels a page, so that they fit a small plot pane. Gives the settings to restore.
panel_grid <- function(panels) {
  graphics::par(
    mfrow = grDevices::n2mfrow(min(panels, 12L)), mar = c(2.8, 2.8, 1.6, 0.6),
    mgp = c(1.7, 0.5, 0), tcl = -0.3
  )
}

plot_with_band <- function(x, band, ylim = range(band$lower, band$upper), ...) {
  graphics::plot(x, band$mean, type = "n", ylim = ylim, ...)
  draw_band(x, band)
}

draw_band <- function(x, band) {
  # A polygon with very many corners takes minutes to fill.
  if (length(x) > 2000L) {
    graphics::segments(x, band$lower, x, band$upper, col = colours[["faint"]])
  } else {
    edge <- c(band$lower, rev(band$upper))
    graphics::polygon(c(x, rev(x)), edge, col = colours[["faint"]], border = NA)
  }
  graphics::lines(x, band$mean, col = colours[["fit"]])
}

# An empty panel over `date`. R's own axis can leave a single label on a span of a year or two.
dated_panel <- function(date, ylim, ...) {
  plot(range(date), ylim, type = "n", xaxt = "n", xlab = "", ...)
  marks <- pretty(date)
  graphics::axis(1L, marks, attr(marks, "labels") %||% TRUE)
}
