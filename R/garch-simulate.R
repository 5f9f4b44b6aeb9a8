#' Simulate from a fit
#'
#' Draws new histories over the days of the fitted data, from its first reference price. Each day's
#' limits are rebuilt from the simulated price by the rule then in force; limits that came with the
#' data are kept as returns. Under the interval likelihood, prices lie on the grid. No dividends
#' are paid.
#'
#' @param object A fit from [limit_garch()] or [limit_fit()].
#' @param nsim Whole number of paths.
#' @param seed Optional whole number for [set.seed()]; the caller's random numbers are left alone.
#' @param what String: the `"return"`, the `"price"`, the latent `"sigma"` or the `"hit"` (-1, 0,
#'   1). The same seed gives the same paths. Data without prices start from a price of 1.
#' @param ... Unused, and refused.
#' @return A data frame with a column for each path and a row for each day, named by date.
#' @examples
#' fit <- limit_garch(simulated_returns(), dist = "std")
#' head(simulate(fit, nsim = 3, seed = 1, what = "price"))
#' @importFrom stats simulate
#' @method simulate limit_garch
#' @export
simulate.limit_garch <- function(object, nsim = 1, seed = NULL,
                                 what = c("return", "price", "sigma", "hit"), ...) {
  check_dots(...)
  what <- check_choice(what, c("return", "price", "sigma", "hit"))
  x <- object$data
  days <- schedule(object, seq_len(nrow(x)), x$reference[1L])
  paths <- with_seed(seed, draw_paths(object, object$spec, x[0L, ], days, check_count(nsim)))
  simulation_table(paths[[what]], object)
}

simulation_table <- function(values, fit) {
  dimnames(values) <- list(day_names(fit), paste0("sim_", seq_len(ncol(values))))
  as.data.frame(values)
}

# Days on which the exchange acts as on the data's `rows`. A limit of NA is left to the rule.
# `reference` is the first day's, after which the path's own prices follow, or every day's.
schedule <- function(fit, rows, reference) {
  x <- fit$data
  given <- attr(x, "given_limits")
  c(return_unit(x), list(
    periods = attr(x, "periods"), period = x$period[rows],
    lower = if (given[1L]) x$lower[rows] else rep(NA_real_, length(rows)),
    upper = if (given[2L]) x$upper[rows] else rep(NA_real_, length(rows)),
    on_grid = fit$spec$likelihood == "interval", reference = replace(reference, is.na(reference), 1)
  ))
}

max_simulated_days <- 5e7

draw_paths <- function(fit, spec, history, days, count, random = TRUE) {
  checked_paths(count, days, core_garch_simulate(
    core_model(spec), fit$coefficients, fit$presample, observations(history, spec), days, count,
    task_options(1L, "Simulating", random)
  ))
}

# `paths` is evaluated only once the request has been found small enough.
checked_paths <- function(count, days, paths) {
  if (as.double(count) * length(days$period) > max_simulated_days) {
    abort(
      "too_long", "That would simulate more than ", format_count(max_simulated_days),
      " days in all. Ask for fewer paths at a time."
    )
  }
  if (!all(is.finite(paths$return))) {
    abort(
      "explosive", "A simulated path broke down: its variance turned negative, it grew beyond ",
      "all bounds, or its mean left a clustered law's limits. The model is not stable."
    )
  }
  paths
}
