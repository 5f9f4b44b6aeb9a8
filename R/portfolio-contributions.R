#' Find which positions carry the risk
#'
#' Splits a portfolio's expected shortfall among its positions. A position's contribution is its
#' mean result on the paths where the portfolio is beyond its value at risk, so a hedge has the
#' opposite sign. For log returns, each path's return is split in proportion to the gains in money.
#'
#' @inheritParams predict.limit_portfolio
#' @param portfolio A result of [limit_portfolio()].
#' @param n_ahead Whole number of days over which the result is taken: by default that of `dates`,
#'   or else 1.
#' @param level One lower tail probability.
#' @return A data frame with a row for each `series` that is held: its `position`, its contribution
#'   `es` with the standard error `es_se`, and that as a `fraction` of the whole. After the same
#'   [set.seed()], the contributions add up to the last `cum_es` of
#'   [predict()][predict.limit_portfolio].
#' @examples
#' portfolio <- limit_portfolio(lapply(simulated_market(4, 500), limit_vol))
#' risk_contributions(portfolio, c(A = 0.6, B = 0.6, C = -0.2), n_paths = 2000)
#' @export
risk_contributions <- function(portfolio, weights = NULL, level = 0.01, n_ahead = NULL, ...,
                               amounts = NULL, stress = NULL, suspended = c("resume", "frozen"),
                               n_paths = 10000, dates = NULL, xreg = NULL, vreg = NULL,
                               threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  check_class(portfolio, "limit_portfolio", "a result of limit_portfolio()")
  level <- risk_request(check_number(level, above = 0, below = 1), "lower")$level
  n_paths <- check_portfolio_paths(n_paths, level)
  n_ahead <- days_ahead(n_ahead, dates)
  held <- holdings(portfolio, weights, amounts)
  held$frozen <- frozen_shares(portfolio, held$size != 0, suspended)
  plan <- joint_plan(portfolio, n_ahead, n_paths, dates, stress, xreg, vreg, threads)
  gain <- portfolio_paths(portfolio, plan, held)$gain[n_ahead, ]
  report_ruin(held, gain)
  worst <- order(gain)[seq_len(ceiling(level * n_paths))]
  # The path at the value at risk counts only in part.
  mass <- pmin(level * n_paths - seq_along(worst) + 1, 1) / (level * n_paths)
  per_gain <- holder_return(held, gain[worst]) / gain[worst]
  per_gain[gain[worst] == 0] <- if (held$money) 1 else held$unit$scale
  if (!all(is.finite(per_gain))) {
    per_gain <- holder_risks(held, gain, level)$es / sum(mass * gain[worst])
  }
  near_edge <- seq_along(worst) >= 0.8 * length(worst)
  shares <- which(held$size != 0)
  found <- vapply(shares, FUN.VALUE = c(0, 0), function(share) {
    own <- portfolio_paths(portfolio, plan, held, share)$gain[n_ahead, worst] * per_gain
    excess <- c(own - mean(own[near_edge]), numeric(n_paths - length(own)))
    c(sum(mass * own), stats::sd(excess) / (level * sqrt(n_paths)))
  })
  data.frame(
    series = names(portfolio$fits)[shares], position = held$size[shares], es = found[1L, ],
    fraction = found[1L, ] / sum(found[1L, ]), es_se = found[2L, ]
  )
}
