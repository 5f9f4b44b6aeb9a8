#' Plot a fit
#'
#' @param x A fit from [limit_garch()] or [limit_fit()].
#' @param which Character vector of panels, or their positions:
#'   * `"returns"`, with the limits and the days at them;
#'   * `"volatility"`, the latent standard deviation over the absolute returns;
#'   * `"distribution"`, the days observed in each bin and those that the fit expects. Under the
#'     interval likelihood those allow for the grid prices that fall in the bin;
#'   * `"qq"`, the quantile residuals against the normal distribution;
#'   * `"news"`, tomorrow's volatility against today's residual, from a typical day.
#' @param ... Optional `main`, a string or expression: the title of a single panel, or one over
#'   several. A single panel also takes the strings `xlab` and `ylab`, and the ranges `xlim` and
#'   `ylim`, each two numbers or dates. Anything else is refused.
#' @return `x`, invisibly.
#' @examples
#' fit <- limit_garch(simulated_returns(), dist = "std")
#' plot(fit)
#' plot(fit, which = "volatility", main = "A simulated share")
#' @export
plot.limit_garch <- function(x, which = c("returns", "volatility", "distribution", "qq", "news"),
                             ...) {
  plot_panels(x, which, wide = c("returns", "volatility"), settings = plot_settings(...), list(
    returns = function(fit) panel_returns(fit$data),
    volatility = function(fit) panel_volatility(fit$data, fit$sigma),
    distribution = panel_distribution,
    qq = function(fit) panel_qq(fit$data, stable_residuals(fit)), news = panel_news
  ))
}

# The distribution function at `breaks`, averaged over the days. The end bins take what is beyond.
fitted_distribution <- function(fit, breaks) {
  # Evenly spaced days stand for a long series.
  rows <- spaced_sample(nrow(fit$data), 3000L)
  x <- fit$data[rows, ]
  law <- daily_law(fit, x, fit$mean[rows], fit$sigma[rows])
  latent <- if (fit$spec$likelihood == "interval") grid_edges(fit, x) else identity
  below <- vapply(breaks[-c(1L, length(breaks))], function(edge) {
    mean(exp(core_log_probability(law, latent(rep(edge, nrow(x))), TRUE)))
  }, 0)
  c(0, below, 1)
}

# Gives a function from a return for each day to the latent return up to which the close, on its
# grid, gives no more than that.
grid_edges <- function(fit, x) {
  days <- market_days(x, fit$spec)
  unit <- fit$spec$unit
  function(edge) {
    # A close that is on the edge but for rounding counts as under it, as in hist().
    price <- pmax(to_price(edge, x$reference, unit) - days$dividend, 0) * (1 + 1e-10)
    nearest <- by_period(days, price, core_nearest_prices, 1L)[, 1L]
    cells <- by_period(days, nearest, core_cells)
    cut <- ifelse(nearest <= price, cells[, 2L], cells[, 1L])
    latent <- shifted(to_return(cut + days$dividend, x$reference, unit), fit, x)
    if (fit$spec$limits == "none") return(latent)
    ifelse(price < days$price[, 1L], -Inf, ifelse(price >= days$price[, 2L], Inf, latent))
  }
}

panel_distribution <- function(fit) {
  x <- fit$data
  breaks <- seq(min(x$return), max(x$return), length.out = 42L)
  expected <- nrow(x) * diff(fitted_distribution(fit, breaks))
  seen <- graphics::hist(x$return, breaks, plot = FALSE)
  new_panel(
    "Observed and fitted", breaks, c(0, seen$counts, expected),
    xlab = "return", ylab = "days", draw = function() {
      draw_histogram(breaks, seen$counts)
      graphics::lines(seen$mids, expected, type = "o", pch = 20, cex = 0.6, col = colours[["fit"]])
    }
  )
}

panel_news <- function(fit) {
  reach <- max(abs(fit$data$return - fit$mean))
  shocks <- seq(-reach, reach, length.out = 101L)
  sigma <- news_impact(fit, shocks)
  new_panel(
    "News impact", shocks, sigma,
    xlab = "today's residual", ylab = "next sigma",
    draw = function() graphics::lines(shocks, sigma, col = colours[["fit"]], lwd = 2)
  )
}

# Tomorrow's sigma after each shock, with the earlier days and the regressors at their means.
news_impact <- function(fit, shocks) {
  spec <- fit$spec
  if (!is.null(spec$vreg)) spec$vreg <- rbind(colMeans(spec$vreg), colMeans(spec$vreg))
  spec[c("arma", "xreg", "limits", "spillover")] <- list(c(0L, 0L), NULL, "none", FALSE)
  spec[c("shift", "in_mean")] <- list(FALSE, "none")
  own <- parameter_names(spec)$name
  theta <- replace(fit$coefficients[own], "mu", 0)
  days <- schedule(fit, nrow(fit$data), NA)
  options <- c(task_options(1L, random = FALSE), list(paths = 1L, keep = "sigma"))
  one_day <- observations(fit$data[1L, ], spec)
  presample <- c(0, mean(fit$sigma^2))
  vapply(shocks, function(shock) {
    today <- replace(one_day, "returns", shock)
    core_garch_simulate(core_model(spec), theta, presample, today, days, options)$sigma[1L]
  }, 0)
}
