# A backtest of the return over several days.

# Each day's `values` compounded with those of the days before it in its period.
period_returns <- function(values, last, horizon, unit) {
  total <- 0
  for (back in seq_len(horizon) - 1L) {
    day <- values[last - back]
    total <- if (unit$type == "log") total + day else total + day + total * day / unit$scale
  }
  replace(total, is.nan(total), values[last][is.nan(total)])
}

period_forecasts <- function(fit, own, origins, settings, threads) {
  x <- fit$data
  facts <- facts_of(fit)
  horizon <- settings$horizon
  seen <- period_returns(x$return, origins + horizon, horizon, facts$unit)
  draw <- path_source(own, length(origins))
  bind_forecasts(lapply(seq_along(origins), function(i) {
    days <- schedule(fit, origins[i] + seq_len(horizon), x$reference[origins[i] + 1L], facts)
    # Later days' own limits would tell of their prices.
    days[c("lower", "upper")] <- lapply(days[c("lower", "upper")], function(v) rep(v[1L], horizon))
    from_origin <- function(...) draw(i, ...)
    paths <- daily_paths(own, days, settings$n_paths, threads = threads, draw = from_origin)
    risks <- core_path_risks(
      paths$values, facts$unit, settings, numeric(), task_options(1L, random = FALSE)
    )
    last <- function(values, count = 1L) utils::tail(values, count)
    # Sums of the same ticks may differ by rounding.
    gaps <- risks$totals - seen[i]
    margin <- 1e-9 * mean(abs(risks$totals))
    # The real return is one more draw among the paths.
    share <- function(count) count / (settings$n_paths + 1)
    risks$cum_breach <- share(risks$cum_breach * settings$n_paths + 1)
    c(
      list(
        mean = mean(risks$totals), sigma = stats::sd(risks$totals), log_score = NA_real_,
        p_limit_down = last(paths$p_limit_down), p_limit_up = last(paths$p_limit_up),
        under = share(sum(gaps < -margin)), up_to = share(sum(gaps <= margin) + 1)
      ),
      stats::setNames(
        lapply(risks[c("cum_var", "cum_es", "cum_breach")], last, length(settings$level)),
        level_forecasts
      )
    )
  }))
}

# Periods that overlap are dependent, but every `horizon`-th is not. So `test(rows)`, which gives a
# statistic and a p-value, runs on each such series, and the least p-value is multiplied by their
# number.
overlap_test <- function(rows, horizon, test) {
  series <- split(seq_len(nrow(rows)), seq_len(nrow(rows)) %% horizon)
  found <- vapply(series, function(own) test(rows[own, ]), c(0, 0))
  worst <- c(which.min(found[2L, ]), 1L)[1L]
  c(found[1L, worst], min(length(series) * found[2L, worst], 1), use.names = FALSE)
}
