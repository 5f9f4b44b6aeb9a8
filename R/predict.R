#' Forecast volatility and risk
#'
#' The first step is exact. Later steps come from simulated paths, whose limits are rebuilt from
#' each simulated price. Under the interval likelihood the return lies on the price grid, and so
#' does its value at risk. The rule and any special status stay as on the last day of the data.
#'
#' A forecast from [latent_garch()] mixes over the posterior's draws, each with its own parameters,
#' variance and current leftover. With `newdata` it comes from the particle filter at the posterior
#' mean instead.
#'
#' @param object A fit from [limit_garch()], [limit_fit()], [tick_garch()] or [latent_garch()].
#' @param n_ahead Whole number of days.
#' @param level Numeric vector of tail probabilities.
#' @param tail String: the `"lower"` or the `"upper"` tail.
#' @param xreg,vreg The regressors, if the fit has any: a row for each row of `newdata`, and then
#'   one for each coming day.
#' @param n_paths Whole number of simulated paths for the steps after the first.
#' @param ... Unused, and refused.
#' @param newdata Optional `price_returns`: days after the fit's, from whose end to forecast
#'   without estimating again. See [filter_returns()].
#' @param type String: `"risk"`, or `"locked"` for the distribution of the days still locked, up to
#'   `n_ahead` (by default 30 then).
#' @return A data frame of class `limit_forecast`, which [plot()][plot.limit_forecast] draws as a
#'   fan. It has a row for each `step` and `level`:
#'   * `mean`, `sigma`: the latent return's expected mean, with any leftover that is carried in,
#'     and the root of its expected variance;
#'   * `var`, `es`: value at risk and expected shortfall of that day's observed return. Both are
#'     returns, so negative in the lower tail;
#'   * `p_limit_down`, `p_limit_up`: the chances of closing at a limit. A fit that ignores the
#'     limits gives its chances of reaching them on the first step, and `NA` later;
#'   * `origin`: the last date of the data;
#'   * `cum_var`, `cum_es`: the risk of the return over all days up to that step;
#'   * `p_run_down`, `p_run_up`: the chances that all days up to that step close at that limit.
#'     These are exact, or for a latent fit come from weighted paths, so small ones are reliable.
#'
#'   With `type = "locked"`, a data frame with a row for each number of `days` from 0: the
#'   `probability` that just so many of the coming days in a row close at the limit, and that
#'   `at_least` so many do. The last row's `probability` takes in all longer runs. The limit is the
#'   one at which the data end, or else either.
#' @examples
#' x <- simulated_returns()
#' fit <- limit_garch(x[1:2400, ], dist = "std")
#' predict(fit)
#' plot(predict(fit, n_ahead = 10, level = 0.01, newdata = x))
#' @method predict limit_garch
#' @export
predict.limit_garch <- function(object, n_ahead = 1, level = c(0.01, 0.05),
                                tail = c("lower", "upper"), xreg = NULL, vreg = NULL,
                                n_paths = 20000, ..., newdata = NULL, type = c("risk", "locked")) {
  check_dots(...)
  asked <- forecast_request(if (!missing(n_ahead)) n_ahead, level, tail, n_paths, type)
  fit <- with_new_days(object, newdata, xreg, vreg, asked$n_ahead)
  x <- fit$data
  model <- core_model(fit$spec)
  seen <- observations(x, fit$spec)
  forecast(
    fit, asked,
    exact = function(market) {
      core_garch_forecast(
        model, fit$coefficients, fit$presample, seen, nrow(x), market, asked,
        task_options(1L, random = FALSE)
      )
    },
    simulate = function(days, count, random) draw_paths(fit, fit$spec, x, days, count, random),
    runs = function(days) core_garch_runs(model, fit$coefficients, fit$presample, seen, days)
  )
}

#' @rdname predict.limit_garch
#' @method predict latent_garch
#' @export
predict.latent_garch <- function(object, n_ahead = 1, level = c(0.01, 0.05),
                                 tail = c("lower", "upper"), n_paths = 20000, ..., newdata = NULL,
                                 type = c("risk", "locked")) {
  check_dots(...)
  asked <- forecast_request(if (!missing(n_ahead)) n_ahead, level, tail, n_paths, type)
  fit <- with_new_days(object, newdata, NULL, NULL)
  states <- if (nrow(fit$data) > nrow(object$data)) filtered_states(fit) else posterior_states(fit)
  forecast(
    fit, asked,
    exact = function(market) core_latent_forecast(core_model(fit$spec), states, market, asked),
    simulate = function(days, count, random) draw_latent_paths(fit, states, days, count, random),
    runs = function(days) latent_runs(fit, states, days, asked$n_paths)
  )
}

risk_request <- function(level, tail) {
  list(
    level = check_number(level, above = 0, below = 1, size = NULL),
    lower_tail = check_choice(tail, c("lower", "upper")) == "lower"
  )
}

no_risk_request <- list(level = numeric(), lower_tail = TRUE)

forecast_request <- function(n_ahead, level, tail, n_paths, type) {
  locked <- check_choice(type, c("risk", "locked")) == "locked"
  c(risk_request(level, tail), list(
    n_ahead = check_count(n_ahead %||% if (locked) 30L else 1L, max = 10000L, name = "n_ahead"),
    n_paths = check_count(n_paths, min = 100L), locked = locked
  ))
}

fan_probabilities <- c(0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)

forecast <- function(fit, asked, exact, simulate, runs) {
  x <- fit$data
  last <- nrow(x)
  steps <- seq_len(asked$n_ahead)
  days <- schedule(fit, rep(last, asked$n_ahead), x$close[last])
  limited <- fit$spec$limits != "none"
  if (asked$locked && !limited) {
    abort("argument", "`type = \"locked\"` needs a model that does not ignore the limits.")
  }
  first <- exact(market_days(first_day(days), fit$spec, days$periods))
  # A row for each step and a column for each limit. `later` is not evaluated for a single step.
  chances <- function(later) {
    later <- if (limited && asked$n_ahead > 1L) later else matrix(NA_real_, asked$n_ahead, 2L)
    rbind(c(first$p_limit_down, first$p_limit_up), later[-1L, , drop = FALSE])
  }
  if (asked$locked && !is.na(first$sigma)) return(locked_days(chances(runs(days)), x$hit[last]))

  # One step needs paths only to draw its fan, so it leaves the user's random numbers alone.
  random <- asked$n_ahead > 1L
  paths <- simulate(days, if (random) asked$n_paths else 1000L, random)
  day <- chances(cbind(rowMeans(paths$hit < 0L), rowMeans(paths$hit > 0L)))
  run <- chances(runs(days))
  total <- cumulative_returns(paths$return, fit$spec$unit)
  risk <- function(values, measure) {
    later <- lapply(steps[-1L], function(step) simulated_risk(values[step, ], asked)[[measure]])
    c(first[[measure]], unlist(later))
  }
  by_step <- function(values) rep(values, each = length(asked$level))
  table <- list(
    step = by_step(steps), level = rep(asked$level, asked$n_ahead),
    mean = by_step(c(first$mean, rowMeans(paths$mean)[-1L])),
    sigma = by_step(c(first$sigma, sqrt(rowMeans(paths$sigma^2))[-1L])),
    var = risk(paths$return, "var"), es = risk(paths$return, "es"),
    p_limit_down = by_step(day[, 1L]), p_limit_up = by_step(day[, 2L]),
    origin = by_step(x$date[rep(last, asked$n_ahead)]),
    cum_var = risk(total, "var"), cum_es = risk(total, "es"),
    p_run_down = by_step(run[, 1L]), p_run_up = by_step(run[, 2L])
  )
  table <- list2DF(table)
  attr(table, "fan") <- list(
    quantiles = t(apply(total, 1L, stats::quantile, fan_probabilities, names = FALSE)),
    past = utils::tail(x$return, 60L), unit = fit$spec$unit
  )
  class(table) <- c("limit_forecast", "data.frame")
  table
}

# Down the rows of a matrix.
cumulative_returns <- function(returns, unit) {
  compounding <- if (unit$type == "log") 0 else 1 / unit$scale
  for (step in seq_len(nrow(returns))[-1L]) {
    before <- returns[step - 1L, ]
    returns[step, ] <- before + returns[step, ] * (1 + compounding * before)
  }
  returns
}

# The shortfall is the mean of the quantiles beyond the level, so a mass at the value at risk
# counts only in part.
simulated_risk <- function(returns, asked) {
  sign <- if (asked$lower_tail) 1 else -1
  ranks <- ceiling(asked$level * length(returns))
  var <- sort(sign * returns, partial = unique(ranks))[ranks]
  excess <- vapply(var, function(value) mean(pmin(sign * returns - value, 0)), 0)
  list(var = sign * var, es = sign * (var + excess / asked$level))
}

locked_days <- function(runs, hit) {
  at_least <- c(1, rowSums(runs[, c(hit <= 0L, hit >= 0L), drop = FALSE]))
  data.frame(
    days = seq_along(at_least) - 1L, probability = at_least - c(at_least[-1L], 0), at_least
  )
}
