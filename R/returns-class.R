#' Returns and their limits, without prices
#'
#' Prepares data for the models when you have returns but no prices, in the same class as
#' [price_returns()]. No tick is known, so the models take these returns as continuous (the density
#' likelihood).
#'
#' An exchange rounds its limit prices to the tick, so a limit of 10% shows as returns such as 9.98
#' and 10.03. Give a `tolerance` to count them as limit days. A warning says when returns pile up
#' beside the limits, or at another width. The limits must be of the same kind as the returns: 10%
#' is -10.54 and 9.53 in percent log returns.
#'
#' @param returns A numeric vector of returns, or a `ts`, `zoo` or `xts` series of them.
#'   Missing values at the start, as `diff()` leaves them, are dropped.
#' @param lower,upper Numeric: the limits as returns, one for all days or one for each. `NA` or an
#'   infinite value means none.
#' @param date Optional `Date` vector, or strings such as `"2020-08-24"`, oldest first.
#' @inheritParams price_returns
#' @param tolerance Number, at least 0, in the units of `returns`: a return this close to a limit,
#'   on either side, is at it.
#' @return A data frame of class `price_returns`; see [price_returns()].
#' @examples
#' as_price_returns(c(0.4, -5, 1.2, 5, 0.3), lower = -5, upper = 5)
#' as_price_returns(c(0.4, -9.98, 1.2, 10.03, 0.3), lower = -10, upper = 10, tolerance = 0.1)
#' @export
as_price_returns <- function(returns, lower = -Inf, upper = Inf, date = NULL,
                             outside = c("drop", "keep", "error"), ..., tolerance = 0) {
  check_dots(...)
  most_outside <- if (missing(outside)) most_outside_share else 1
  outside <- check_choice(outside, c("drop", "keep", "error"))
  if (check_number(tolerance) < 0) abort_argument("tolerance", "a number of at least 0", tolerance)
  x <- unlimited_returns(returns, date, "returns")
  lower <- utils::tail(check_limit_returns(lower, NROW(returns), -Inf), nrow(x))
  upper <- utils::tail(check_limit_returns(upper, NROW(returns), Inf), nrow(x))
  check_limit_order(lower, upper, x$date)
  if (any(upper - lower <= 2 * tolerance)) {
    abort_argument("tolerance", "under half the distance between the limits", tolerance)
  }

  slack <- tolerance + 1e-8 * abs(x$return)
  below <- x$return < lower - slack
  above <- x$return > upper + slack
  x$hit <- (x$return >= upper - slack & !above) - (x$return <= lower + slack & !below)
  free <- x$hit == 0L
  report_return_piles(x$return[free], lower[free], upper[free])
  report_outside(which(below | above), x$date, outside, most_outside * nrow(x))
  lower[below] <- -Inf
  upper[above] <- Inf
  x$lower <- x$lower_inner <- x$lower_outer <- ifelse(x$hit < 0L, x$return, lower)
  x$upper <- x$upper_inner <- x$upper_outer <- ifelse(x$hit > 0L, x$return, upper)
  attr(x, "outside") <- x$date[below | above]
  if (outside == "drop" && any(below | above)) x[!(below | above), ] else x
}

check_limit_returns <- function(x, size, none, name = deparse(substitute(x))) {
  if (!(is.numeric(x) || all(is.na(x))) || !length(x) %in% c(1L, size)) {
    abort_argument(name, sized("number", unique(c(1L, size))), x)
  }
  rep_len(as.double(replace(x, is.na(x), none)), size)
}

unlimited_returns <- function(returns, date, name) {
  values <- check_numbers(check_length(returns, name), name)
  date <- check_times(date %||% series_times(returns), length(values), "date")
  if (is.unsorted(date)) abort("dates", "`date` must run from the oldest day to the newest.")
  if (is.na(values[1L])) {
    known <- seq.int(which.max(!is.na(values)), length(values))
    values <- values[known]
    date <- date[known]
  }
  date <- local_times(date, NULL, "date")
  size <- length(values)
  check_not_prices(check_finite(values, date, name), name)
  unknown <- rep.int(NA_real_, size)
  lower <- rep.int(-Inf, size)
  upper <- rep.int(Inf, size)
  new_price_returns(
    list(
      date = date, close = unknown, return = values, lower = lower, upper = upper,
      hit = integer(size), cell_lower = unknown, cell_upper = unknown,
      lower_outer = lower, lower_inner = lower, upper_inner = upper, upper_outer = upper,
      reference = unknown, period = rep.int(1L, size)
    ),
    type = "log", scale = 100, periods = list(rule_period()), given_limits = c(TRUE, TRUE),
    outside = date[0L]
  )
}

# `periods` are those of the rule, and `given_limits` says which sides did not come from it. Returns
# made from prices also have a `recipe`, the settings that made them, and a `state`: see
# prepare_returns().
new_price_returns <- function(columns, ..., rows = .set_row_names(length(columns$return))) {
  attributes(columns) <- list(
    names = names(columns), row.names = rows,
    class = c("price_returns", "data.frame"), ...
  )
  columns
}

returns_columns <- c(
  "date", "close", "return", "lower", "upper", "hit", "cell_lower", "cell_upper", "lower_outer",
  "lower_inner", "upper_inner", "upper_outer", "reference", "period"
)

carried_columns <- c("open", "high", "low", "volume")

return_unit <- function(x) attributes(x)[c("type", "scale")]

unit_text <- function(unit) {
  times <- if (!unit$scale %in% c(1, 100)) paste(" times", unit$scale)
  paste0(if (unit$scale == 100) "percent ", unit$type, " returns", times)
}

knows_tick <- function(x) !anyNA(x$cell_lower)

#' @method [ price_returns
#' @export
`[.price_returns` <- function(x, ...) {
  result <- NextMethod()
  if (!is.data.frame(result)) return(result)
  own <- setdiff(names(attributes(x)), c("names", "row.names"))
  whole <- all(returns_columns %in% names(result))
  for (name in own) attr(result, name) <- if (whole) attr(x, name)
  if (!whole) class(result) <- "data.frame"
  result
}

describe_span <- function(x) {
  span <- if (is_calendar(x$date) && nrow(x) > 0L) format(range(x$date))
  paste0(count_of(nrow(x), "return"), if (length(span)) paste0(", ", span[1L], " to ", span[2L]))
}

#' @export
print.price_returns <- function(x, ...) {
  cat(
    describe_span(x), "; ", sum(x$hit < 0L), " at the lower limit and ", sum(x$hit > 0L),
    " at the upper\n",
    sep = ""
  )
  rows <- if (nrow(x) > 12L) c(1:5, nrow(x) - 4:0) else seq_len(nrow(x))
  shown <- format(x[rows, c("date", "close", "return", "lower", "upper", "hit")], digits = 4L)
  if (nrow(x) > 12L) shown <- rbind(shown[1:5, ], "..." = "", shown[6:10, ])
  print(shown)
  invisible(x)
}

model_data <- function(x) {
  x <- as_returns_table(x) %||% x
  if (!inherits(x, "price_returns")) {
    if (is.data.frame(x) && ncol(x) > 1L) {
      abort(
        "prices_as_returns", "`x` is a table, not returns. Pass prices to price_returns() first, ",
        "and keep all the columns that it gives."
      )
    }
    return(unlimited_returns(x, NULL, "x"))
  }
  check_finite(check_length(x)$return, x$date, "x$return")
  if (is.unsorted(x$date, strictly = TRUE)) {
    check_times(x$date, nrow(x), "x")
    abort("dates", "`x` must run from the oldest day to the newest.")
  }
  x
}

last_rows <- function(x, count) x[nrow(x) - count + seq_len(count), ]

six_moments <- function(x) {
  centred <- x - mean(x)
  variance <- mean(centred^2)
  products <- x[-1L] * x[-length(x)]
  c(
    mean = mean(x), variance = variance, skewness = mean(centred^3) / variance^1.5,
    kurtosis = mean(centred^4) / variance^2, lag_product = mean(products),
    lag_square_product = mean(products^2)
  )
}

# Under the interval likelihood a limit is a cell, with an inner and an outer edge.
limit_edge <- function(x, spec, side, edge) {
  x[[if (spec$likelihood == "interval") paste0(side, "_", edge) else side]]
}
