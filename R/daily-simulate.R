#' Simulate from a fit
#'
#' Draws returns or prices from a fitted model, for scenarios or to see whether the model behaves
#' like the share. They are new histories over the days of the fitted data, from its first reference
#' price; or, with `n_ahead`, paths forward from its last day. Each day's limits are rebuilt from
#' the simulated price by the rule then in force; limits that came with the data are kept as
#' returns. Under the interval likelihood, prices lie on the grid. No dividends are paid.
#'
#' A fit from [limit_vol()] draws each day's high and low too, if its data have them. A fit from
#' [latent_garch()] takes each path's parameters from a posterior draw.
#'
#' @param object A fit of daily returns.
#' @param nsim Whole number of paths. Paths times days may be 50 million at most.
#' @param seed Optional whole number for [set.seed()]; the caller's random numbers are left alone.
#' @param what String: the `"return"`, the `"price"` or the `"hit"` (-1, 0, 1); for the package's
#'   models the latent `"sigma"`; for [limit_vol()] also the `"high"` or the `"low"` price, and for
#'   [latent_garch()] the `"leftover"`. The same seed gives the same paths. Data without prices
#'   start from a price of 1.
#' @param ... Unused, and refused. The arguments after it must be named.
#' @param n_ahead Optional whole number of days after the data.
#' @param xreg,vreg With `n_ahead`, a numeric vector, matrix or data frame of regressors, if the fit
#'   has any: a row for each coming day.
#' @inheritParams predict.limitvol_daily
#' @return A data frame with a column for each path and a row for each day, named by date.
#' @examples
#' fit <- limit_vol(simulated_returns(ranges = TRUE))
#' simulate(fit, nsim = 3, seed = 1, what = "price", n_ahead = 5)
#' @importFrom stats simulate
#' @aliases simulate.limit_garch simulate.limit_vol simulate.latent_garch
#' @export
simulate.limitvol_daily <- function(object, nsim = 1, seed = NULL, what = "return", ...,
                                    n_ahead = NULL, rule = NULL, dates = NULL, xreg = NULL,
                                    vreg = NULL, threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  choices <- union(c("return", "price"), c(facts_of(object)$keeps, "hit"))
  what <- check_choice(if (setequal(what, choices)) "return" else what, choices, "what")
  if (!is.null(n_ahead) || !is.null(dates)) {
    n_ahead <- days_ahead(n_ahead, dates)
    object <- with_coming_regressors(object, xreg, vreg, n_ahead)
    days <- coming_days(object, n_ahead, rule, dates)
  } else {
    if (!is.null(rule) || !is.null(xreg) || !is.null(vreg)) {
      abort("argument", "`rule`, `xreg` and `vreg` are for the coming days, so give `n_ahead` too.")
    }
    days <- c(schedule(object, seq_len(nobs(object)), object$data$reference[1L]), afresh = TRUE)
  }
  nsim <- check_count(nsim)
  keep <- setdiff(what, "return")
  paths <- with_seed(seed, daily_paths(object, days, nsim, keep, threads = threads))
  values <- paths[[c(keep, "values")[1L]]]
  table <- list2DF(lapply(seq_len(nsim), function(path) values[, path]))
  names(table) <- paste0("sim_", seq_len(nsim))
  if (is_calendar(days$date)) row.names(table) <- make.unique(format(days$date))
  table
}
