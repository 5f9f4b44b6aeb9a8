#' Simulate the prices of a whole market
#'
#' Simulated prices for examples of [limit_market()], drawn from that model with its built-in terms.
#' They are no market's data. Every share starts at 20, under a 10% limit and a tick of 0.01. A
#' fifth of them are listed along the way, and each is suspended about twice a year, for days or for
#' weeks. The second share is suspended over the last days.
#'
#' @param n_shares Whole number of shares, from 2 to 10,000.
#' @param n_days Whole number of trading days, from 60 to 10,000.
#' @param seed Whole number that fixes the prices. Your own random numbers are left as they were.
#' @return A data frame with `series`, `date`, `close`, `volume`, `high` and `low`. Its attribute
#'   `loadings` has each share's true loading on the market's factor, scaled to a variance of 1.
#' @examples
#' prices <- simulated_prices(20, 400)
#' head(prices)
#' @export
simulated_prices <- function(n_shares = 40, n_days = 750, seed = 1) {
  n_shares <- check_count(n_shares, min = 2L, max = 10000L)
  n_days <- check_count(n_days, min = 60L, max = 10000L)
  check_simulation_size(n_shares, n_days)
  with_seed(check_count(seed, min = -.Machine$integer.max), standard = TRUE, {
    draw_prices(n_shares, n_days, terms_with(built_in_terms()$market))
  })
}

# `group` numbers each share's group, and `own` is its loading on that factor.
draw_prices <- function(n_shares, n_days, terms, group = integer(n_shares), own = 0 * group) {
  date <- next_dates(data.frame(date = as.Date("2015-01-02")), as.Date("2015-01-02"), n_days)
  gaps <- calendar_gaps(date)
  copula <- copula_at(factor_parameters$start, list(group = integer(), usual = c(0.35, 0.18, 0.65)))
  copula[c("group", "loading", "own")] <- list(group, stats::runif(n_shares, 0.4, 1.1), own)
  plan <- factor_plan(copula, c(1, 1), gaps, 1L, 1L)
  ranks <- joint_ranks(plan, seq_len(n_shares), 1L)
  listings <- seq_len(n_shares) > ceiling(0.8 * n_shares)
  ranks[!draw_trading(listings, n_days)] <- NaN
  start <- core_market_states(list(), NULL, 0L, task_options(1L, random = FALSE))[, 1L]
  start[c("log_scale", "ranged", "with_volume")] <- c(log(1.7), 1, 1)
  days <- list(
    date = date, gap = gaps, periods = price_rule(percent = 10, tick = 0.01)$periods,
    on_grid = TRUE,
    reference = 20, lower = rep(NA_real_, n_days), upper = rep(NA_real_, n_days)
  )
  model <- list(
    theta = core_vol_link(market_prior()$mean, TRUE)$value, terms = core_terms(terms),
    steady = FALSE
  )
  drawn <- simulate_usual(start, model, days, ranks, 1L, listings)
  drawn$volume <- signif(1e6 * replace(drawn$volume, is.na(drawn$volume), 1), 4L)
  series <- sprintf("S%0*d", max(nchar(n_shares), 2L), seq_len(n_shares))
  prices <- c(
    list(series = rep(series, each = n_days), date = rep(date, n_shares)),
    lapply(drawn[c("close", "volume", "high", "low")], function(values) c(t(values)))
  )
  prices <- list2DF(take_rows(prices, !is.na(t(ranks[, , 1L]))))
  structure(
    prices, loadings = stats::setNames(copula$loading * stats::sd(plan$factor * plan$scale), series)
  )
}

# Whether each share trades on each day.
draw_trading <- function(listings, n_days) {
  day <- seq_len(n_days)
  t(vapply(seq_along(listings), FUN.VALUE = logical(n_days), function(share) {
    first <- if (listings[share]) listing_days + sample.int(n_days - listing_days, 1L) else 1L
    begins <- which(stats::runif(n_days) < 2 / 250 & day > first + listing_days)
    lengths <- ceiling(exp(stats::runif(length(begins), -0.5, log(40))))
    away <- c(sequence(lengths, begins), if (share == 2L) n_days - 0:11)
    day >= first & !day %in% away
  }))
}
