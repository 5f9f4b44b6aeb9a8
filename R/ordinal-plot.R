#' @rdname ordinal_sv_methods
#' @export
plot.ordinal_sv <- function(x, which = c("volatility", "impact", "shares", "trace", "acf"),
                            level = 0.9, rows = NULL, ...) {
  which <- check_choice(which[1L], c("volatility", "impact", "shares", chain_plots))
  if (which %in% chain_plots) return(plot.limitvol_bayes(x, which, ...))
  settings <- plot_settings(...)
  panels <- switch(which,
    volatility = ordinal_volatility_panels(x, level, rows),
    impact = impact_panels(regressor_impact(x, level)),
    shares = list(panel_shares(category_shares(x, level), level))
  )
  draw_panels(panels, settings, wide = if (which == "volatility") length(panels) else 0L)
  invisible(x)
}

ordinal_volatility_panels <- function(fit, level, rows) {
  count <- stats::nobs(fit)
  rows <- rows %||% seq_len(count)
  rows <- sort(check_count(rows, max = count, size = max(length(rows), 1L)))
  volatility <- panel_band(
    paste0("Normalised volatility, with ", 100 * level, "% band"), rows,
    normalised_volatility(fit, level)[rows, ],
    base = 1, log = "y", xlab = "trade", ylab = "volatility"
  )
  price <- fit$data[["price"]][rows]
  if (!is.numeric(price)) return(list(volatility))
  steps <- function() graphics::lines(rows, price, type = "s", col = colours[["data"]])
  list(new_panel("Price", rows, price, steps, ylab = "price"), volatility)
}

impact_panels <- function(impact) {
  lapply(unique(impact$term), function(term) {
    curve <- impact[impact$term == term, ]
    panel_band(
      "Impact on log-volatility", curve$value, curve,
      base = 0, y = c(impact$lower, impact$upper), xlab = term
    )
  })
}

panel_shares <- function(shares, level) {
  at <- seq_len(nrow(shares))
  key <- new_key(
    c("observed", paste0("predicted, with ", 100 * level, "% band")), colours[c("faint", "fit")],
    lty = 0L, pch = c(15L, 19L)
  )
  panel_bars(
    "Shares of the categories", at, shares$observed,
    xlab = "category", ylab = "share", key = key, col = colours[["faint"]], top = shares$upper,
    xticks = stats::setNames(at, shown_text(shares$category)), over = function() {
      graphics::segments(at, shares$lower, at, shares$upper, col = colours[["fit"]])
      graphics::points(at, shares$predicted, pch = 19L, col = colours[["fit"]])
    }
  )
}
