# Turns the shares' days into intervals of ranks.

# The core's table of quantiles ends at 6. A point is an interval of the least width.
last_score <- 5.99
least_score_width <- 1e-4

# `found` has the chances of a return `under` each day's and `up_to` it. Gives the normal scores of
# the ends of each day's ranks, their `mean`, and the interval's `log_chance`.
rank_intervals <- function(found) {
  score <- function(rank) stats::qnorm(pmin.int(pmax.int(rank, 0), 1))
  from <- pmin.int(score(found$under), last_score)
  to <- pmax.int(score(found$up_to), from + least_score_width, -last_score)
  from[from <= -last_score] <- -Inf
  to[to >= last_score] <- Inf
  turn <- 1 - 2 * (from > 0)
  chance <- abs(stats::pnorm(turn * to) - stats::pnorm(turn * from))
  mean <- (exp(-from^2 / 2) - exp(-to^2 / 2)) / (sqrt(2 * pi) * chance)
  list(from = from, to = to, mean = mean, log_chance = log(chance))
}

# What moves the factor's scale, from each day's count of scores, their sum and that of their
# squares.
factor_signals <- function(count, total, squares) {
  dispersion <- pmax(squares - total^2 / count, 0) / pmax(count - 1, 1)
  cbind(count, mean = total / count, dispersion)
}

# `from` and `to` have a row for each share and a column for each day, and `log_chance` is summed
# over the shares.
copula_panel <- function(date, from, to, log_chance, signals) {
  shared <- signals[, "count"] > 1
  list(
    date = date, gaps = calendar_gaps(date), from = from, to = to, log_chance = log_chance,
    signals = signals,
    common_days = vapply(seq_len(nrow(from)), function(i) sum(!is.na(from[i, shared])), 0L)
  )
}
