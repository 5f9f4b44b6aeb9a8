# Panels and marks that several plots use.

panel_returns <- function(x) {
  heights <- c(x$return, x$lower, x$upper)
  new_panel("Returns, limits and limit days", x$date, heights, ylab = "return", draw = function() {
    graphics::lines(x$date, x$return, type = "h", col = colours[["data"]])
    for (side in c(-1L, 1L)) {
      colour <- colours[[if (side < 0L) "down" else "up"]]
      graphics::lines(x$date, if (side < 0L) x$lower else x$upper, col = colour, lwd = 0.7)
      graphics::points(x$date[x$hit == side], x$return[x$hit == side], pch = 20, col = colour)
    }
  })
}

panel_volatility <- function(x, sigma) {
  size <- abs(x$return)
  title <- "Latent volatility, over absolute returns"
  new_panel(title, x$date, c(0, size, sigma), ylab = "sigma", draw = function() {
    graphics::lines(x$date, size, type = "h", col = colours[["faint"]])
    graphics::lines(x$date, sigma, col = colours[["fit"]], lwd = 1.5)
  })
}

# `found` holds each day's forecast.
panel_odds <- function(x, found) {
  top <- max(found$p_limit_up, found$p_limit_down, 0.01, na.rm = TRUE)
  at <- axis_ticks(c(-top, top), FALSE, 4L)
  new_panel(
    "Limit chances", x$date, c(-top, top),
    ylab = "down | up", yticks = stats::setNames(at, abs(at)), draw = function() {
      graphics::lines(x$date, found$p_limit_up, type = "h", col = colours[["up"]])
      graphics::lines(x$date, -found$p_limit_down, type = "h", col = colours[["down"]])
    }
  )
}

panel_qq <- function(x, residuals) {
  points <- stats::qqnorm(residuals, plot.it = FALSE)
  shades <- colours[c("down", "data", "up")][x$hit + 2L]
  new_panel(
    "Quantile residuals", points$x, points$y,
    xlab = "normal quantile", ylab = "residual", draw = function() {
      graphics::points(points, pch = 20, cex = 0.6, col = shades)
      graphics::abline(0, 1, col = colours[["fit"]])
    }
  )
}

# `band` has the columns `mean`, `lower` and `upper`. A dotted line is at `base`.
panel_band <- function(main, x, band, base = NULL, y = c(band$lower, band$upper), ...) {
  new_panel(main, x, y, ..., draw = function() {
    # A polygon with very many corners takes minutes to fill.
    if (length(x) > 2000L) {
      graphics::segments(x, band$lower, x, band$upper, col = colours[["faint"]])
    } else {
      edge <- c(band$lower, rev(band$upper))
      graphics::polygon(c(x, rev(x)), edge, col = colours[["faint"]], border = NA)
    }
    graphics::lines(x, band$mean, col = colours[["fit"]])
    graphics::abline(h = base, lty = 3L)
  })
}

# A bar at each whole number `at`. `over()` draws on them, up to the height `top`.
panel_bars <- function(main, at, heights, ..., col = colours[["fit"]], top = NULL, over = NULL,
                       xticks = whole_ticks(at)) {
  across <- c(at - 0.5, at + 0.5)
  new_panel(main, across, c(0, heights, top), ..., xticks = xticks, draw = function() {
    graphics::rect(at - 0.4, 0, at + 0.4, heights, col = col, border = NA)
    if (!is.null(over)) over()
  })
}

whole_ticks <- function(values) {
  at <- unique(round(pretty(values)))
  stats::setNames(at, at)
}

# A dot for each label, on a line between its two `ends`. `under()` draws behind them.
panel_rows <- function(main, labels, centres, ends = cbind(centres, centres), x = c(centres, ends),
                       under = NULL, longest = 16L, ...) {
  at <- row_ticks(labels, longest)
  new_panel(main, x, c(0.5, length(at) + 0.5), yticks = at, ..., draw = function() {
    if (!is.null(under)) under()
    graphics::abline(h = at, col = colours[["faint"]], lty = 3L)
    graphics::segments(ends[, 1L], at, ends[, 2L], at, col = colours[["fit"]], lwd = 2)
    graphics::points(centres, at, pch = if (length(at) > 12L) 20L else 19L, col = colours[["fit"]])
  })
}

draw_histogram <- function(breaks, heights, col = colours[["faint"]]) {
  left <- breaks[-length(breaks)]
  graphics::rect(left, 0, breaks[-1L], heights, col = col, border = "white", lwd = 0.3)
}

# How many shares have each value.
panel_spread <- function(main, values, xlab) {
  values <- values[is.finite(values)]
  if (length(values) == 0L) return(NULL)
  seen <- graphics::hist(values, min(2 * sqrt(length(values)), 40), plot = FALSE)
  new_panel(
    main, seen$breaks, c(0, seen$counts),
    xlab = xlab, ylab = "shares", yticks = whole_ticks(c(0, seen$counts)),
    draw = function() draw_histogram(seen$breaks, seen$counts, colours[["fit"]])
  )
}
