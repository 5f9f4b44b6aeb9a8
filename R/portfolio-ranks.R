# The days of a portfolio's shares, as the intervals of ranks that its copula is estimated from.

# Of all shares together, as day numbers.
portfolio_days <- function(fits) {
  sort(Reduce(function(days, fit) union(days, day_number(fit$data$date)), fits, numeric()))
}

rank_panel <- function(fits) {
  days <- portfolio_days(fits)
  from <- matrix(NA_real_, length(fits), length(days))
  to <- matrix(NA_real_, length(fits), length(days))
  count <- total <- squares <- log_chance <- numeric(length(days))
  for (i in seq_along(fits)) {
    at <- match(day_number(fits[[i]]$data$date), days)
    if (anyDuplicated(at)) abort("dates", names(fits)[i], " has several returns on one day.")
    own <- for_share(names(fits)[i], rank_intervals(forecast_last_days(fits[[i]])))
    if (anyNA(own$mean)) abort("explosive", "The fit of ", names(fits)[i], " gives a day no law.")
    from[i, at] <- own$from
    to[i, at] <- own$to
    count[at] <- count[at] + 1
    total[at] <- total[at] + own$mean
    squares[at] <- squares[at] + own$mean^2
    log_chance[at] <- log_chance[at] + own$log_chance
  }
  date <- if (is_calendar(fits[[1L]]$data$date)) .Date(days) else days
  copula_panel(date, from, to, log_chance, factor_signals(count, total, squares))
}
