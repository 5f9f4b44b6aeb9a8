#' Test value-at-risk forecasts
#'
#' Tests whether returns fall beyond their value at risk as often as they should (Kupiec, 1995),
#' whether such violations follow each other (Christoffersen, 1998), and both together. A small
#' p-value speaks against the forecasts. They may come from any package. The statistics are finite
#' whatever the violations.
#'
#' A violation is a return strictly beyond its value at risk. Under a limit or on a grid its chance
#' is less than the nominal level, and is zero where the value at risk is the limit. Give those
#' chances as `level`, as [backtest()] does: the tests then compare them with chances whose odds are
#' all higher or lower by one factor, which for a constant level gives the usual statistics.
#'
#' @param returns,var Numeric vectors or series of the same length: the returns, and their forecast
#'   value at risk as a return, so negative in the lower tail.
#' @param level Number: the tail probability. Or a numeric vector with each day's chance of a
#'   violation.
#' @param tail String: the `"lower"` or the `"upper"` tail.
#' @param ... Unused, and refused.
#' @return A data frame with a row for each `test` (`"kupiec"`, `"independence"` and
#'   `"conditional_coverage"`): the likelihood-ratio `statistic`, its `df` and `p_value`, and the
#'   counts of `days`, `violations` and those `expected`.
#' @template ref-coverage
#' @examples
#' set.seed(1)
#' var_test(rt(400, 4), rep(qnorm(0.05), 400), level = 0.05)
#' @export
var_test <- function(returns, var, level, tail = c("lower", "upper"), ...) {
  check_dots(...)
  if (missing(returns) || missing(var) || missing(level)) {
    abort("argument", "Give `returns`, `var` and `level`.")
  }
  returns <- check_finite(check_numbers(returns, "returns"), NULL, "returns")
  var <- check_finite(check_numbers(var, "var"), NULL, "var")
  if (length(returns) == 0L || !length(var) %in% c(1L, length(returns))) {
    abort(
      "length", "`var` must have a value for each of the ", count_of(length(returns), "return"),
      ", but has ", format_count(length(var)), "."
    )
  }
  daily <- length(level) == length(returns) && length(level) > 1L
  if (!daily || !is.numeric(level) || !isTRUE(all(level >= 0 & level < 1))) {
    check_number(level, above = 0, below = 1, size = unique(c(1L, length(returns))))
  }
  warn_of_confidence(min(level))
  sign <- if (check_choice(tail, c("lower", "upper")) == "lower") 1 else -1
  if (max(level) < 0.5 && all(sign * var > 0) && any(sign * returns < 0)) {
    warn(
      "var_sign", "`var` is ", if (sign > 0) "positive" else "negative", " on every day. Value at ",
      "risk is a return here, so if these are losses, give `-var`; or check `tail`."
    )
  }
  coverage_tests(sign * returns < sign * var, rep_len(as.double(level), length(returns)))
}

coverage_tests <- function(violated, chance) {
  later <- seq_along(violated)[-1L]
  gain <- function(days) odds_shift_gain(violated[days], chance[days])
  after <- violated[later - 1L]
  kupiec <- 2 * odds_shift_gain(violated, chance)
  independence <- max(2 * (gain(later[after]) + gain(later[!after]) - gain(later)), 0)
  statistic <- c(kupiec, independence, kupiec + independence)
  df <- c(1L, 1L, 2L)
  list2DF(list(
    test = c("kupiec", "independence", "conditional_coverage"), statistic = statistic, df = df,
    p_value = stats::pchisq(statistic, df, lower.tail = FALSE), days = rep(length(violated), 3L),
    violations = rep(sum(violated), 3L), expected = rep(sum(chance), 3L)
  ))
}

# The rise in log-likelihood from multiplying every day's odds by the best common factor.
odds_shift_gain <- function(happened, chance) {
  telling <- happened | chance > 0
  happened <- happened[telling]
  log_odds <- stats::qlogis(pmin(pmax(chance[telling], 1e-100), 1 - 1e-16))
  at <- function(shift) sum(stats::plogis((log_odds + shift) * (2 * happened - 1), log.p = TRUE))
  if (all(happened) || !any(happened)) return(-at(0))
  ends <- stats::qlogis(mean(happened)) - rev(range(log_odds))
  surplus <- function(shift) sum(stats::plogis(log_odds + shift)) - sum(happened)
  max(at(stats::uniroot(surplus, ends + c(-1, 1), tol = 1e-10)$root) - at(0), 0)
}
