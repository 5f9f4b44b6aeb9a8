#' The simulated samples
#'
#' Returns of two simulated shares, each with a 10% daily limit and a tick of 0.01. They are no
#' market's data. Their prices are in `system.file("extdata", package = "limitvol")`, beside the
#' scripts that made them.
#' * `simulated_prices.csv` has closes alone. Its latent return is a GARCH(1,1) with `mu` 0, `omega`
#'   0.3, `alpha1` 0.12, `beta1` 0.88 and t errors of `shape` 5.
#' * `simulated_share.csv` has highs and lows too, and runs of limit days. It was drawn from
#'   [limit_vol()] with parameters near the market's centres.
#'
#' @param ranges Logical: whether to give the second sample, with highs and lows.
#' @return A data frame of class `price_returns`, with 2,500 rows.
#' @examples
#' simulated_returns(ranges = TRUE)
#' @export
simulated_returns <- function(ranges = FALSE) {
  name <- if (check_flag(ranges)) "simulated_share.csv" else "simulated_prices.csv"
  file <- system.file("extdata", name, package = "limitvol")
  price_returns(read_prices(file), market_rule("shanghai"))
}

#' Simulate a small market
#'
#' Simulated shares for examples of [limit_portfolio()]. They start at 20 under a 10% limit and a
#' tick of 0.01. Each is a market's move, whose volatility comes and goes and whose falls are the
#' larger, plus a move of its own. What a limit cuts off is carried to the next day.
#'
#' @param n_shares Whole number of shares, up to 10,000.
#' @param n_days Whole number of returns of each, from 2 to 10,000.
#' @param seed Whole number that fixes the prices. Your own random numbers are left as they were.
#' @return A list of `price_returns`, named `A` to `Z`, or `S1`, `S2` and so on if there are more.
#' @examples
#' summary(simulated_market(2, 250)$A)
#' @export
simulated_market <- function(n_shares = 8, n_days = 1000, seed = 1) {
  n_shares <- check_count(n_shares, max = 10000L)
  n_days <- check_count(n_days, min = 2L, max = 10000L)
  rule <- price_rule(percent = 10, tick = 0.01)
  date <- as.Date("2015-01-05") + 0:n_days %/% 5L * 7L + 0:n_days %% 5L
  wander <- function(keep, shocks) as.numeric(stats::filter(shocks, keep, "recursive"))
  with_seed(check_count(seed, min = -.Machine$integer.max), standard = TRUE, {
    shock <- stats::rt(n_days, 4) - 0.3 * (stats::rnorm(n_days)^2 - 1)
    market <- shock * exp(wander(0.98, stats::rnorm(n_days, sd = 0.08)))
    shares <- lapply(seq_len(n_shares), function(share) {
      own <- 1.3 * stats::rt(n_days, 5) * exp(wander(0.97, stats::rnorm(n_days, sd = 0.06)))
      wanted <- 2000 * exp(wander(0.997, stats::runif(1L, 0.8, 1.4) * market + own) / 100)
      price_returns(data.frame(date, close = limited_cents(c(2000, wanted)) / 100), rule)
    })
  })
  stats::setNames(
    shares, if (n_shares > 26L) paste0("S", seq_len(n_shares)) else LETTERS[1:n_shares]
  )
}

limited_cents <- function(wanted) {
  cents <- pmax(round(wanted), 10)
  for (day in seq_along(cents)[-1L]) {
    before <- cents[day - 1L]
    cents[day] <- min(max(cents[day], (9 * before + 5) %/% 10), (11 * before + 5) %/% 10)
  }
  cents
}
