#' Price changes from trade to trade
#'
#' Turns a table of trades into the variables of [ordinal_sv()].
#'
#' @section Columns:
#' Names are matched without regard to case or punctuation, so `FinTS::ibm` and the tables of the
#' highfrequency package need no change.
#' * The time is `time`, `DT`, `date.time` or `timestamp`, or the index of an xts. It may be
#'   POSIXct, chron, seconds, or text such as `"2010-01-04 09:30:15"`. A time of day, or columns
#'   `hour`, `minute` and `second`, may stand beside a `date` (a Date, or year first).
#'   chron times that have lost their class, as happens when rows are taken, are recognised.
#' * The price is `price`, and the size is `size`, `volume`, `shares` or `quantity`.
#'
#' @section What is done to the trades:
#' * **Nights.** No change is taken across midnight, in the times' own zone, or across a break in
#'   `hours`. A session's first trade has no change and its second no `previous`, so rows start at
#'   its third. Bare seconds start a new day at each multiple of 86,400.
#' * **Equal times** stay separate trades, in the order given, with a duration of 0. With
#'   `ties = "merge"` they become one trade, with the last price and the total size.
#' * **Prices off the grid** are rounded to the nearest tick, and halves to the even tick, before
#'   changes are taken. A message counts them.
#' * **A missing size**, or one that is not positive, gets a `log_size` of 0, the mean, with a
#'   warning. Without a size column there is no `log_size`.
#' * **A missing price**, or one that is not positive, is an error.
#'
#' @param trades A data frame or xts, with a row for each trade of one security.
#' @param tick A number: the price grid's step, such as `0.01` or `1 / 8`.
#' @param max_ticks A whole number. Changes of this many ticks or more, up or down, are pooled.
#' @param hours Strings: the first and last time of day to keep, such as `c("09:50", "15:40")`.
#'   Give more pairs for more sessions in a day. `NULL` keeps all.
#' @param ties A string: `"keep"` or `"merge"` trades with equal times.
#' @param off_grid A string: `"round"` or `"drop"` trades off the grid, or stop with an `"error"`.
#' @param ... Must be empty.
#' @param opening,closing Strings: the time of day at which the opening period ends, such as
#'   `"09:50"`, and that at which the closing period starts; one for each session in `hours`. `NULL`
#'   makes no such column.
#' @param lags A whole number up to 30: for how many earlier trades to give the duration and size.
#'   Lags do not cross a night or break, so with two or more a session's rows start at its trade
#'   `lags + 2`. To compare models, fit all to the same table.
#' @return A data frame with a row for each change:
#' * `time`: POSIXct, or seconds if the trades have no date.
#' * `change`: an ordered factor of `2 * max_ticks + 1` categories, from `-max_ticks` up.
#' * `previous`: the category of the change before, as a whole number from 1.
#' * `log_duration`, `log_size`: `log(duration + 1)` and `log(size)`, less their means.
#' * `price`, `duration` (seconds since the trade before) and `size`.
#' * `opening`, `closing`: 1 for a trade before `opening`, or after `closing`, and otherwise 0.
#' * `log_duration_lag1`, `log_size_lag1`, `duration_lag1`, `size_lag1` and so on: the same for the
#'   trades before.
#'
#' The last two kinds are the further regressors that Mueller and Czado (2006, section 5) propose.
#' @template ref-mueller-czado
#' @examples
#' trades <- data.frame(
#'   time = c("09:30:01", "09:30:04", "09:30:04", "09:30:19", "09:31:02", "09:31:03"),
#'   price = c(20.00, 20.01, 20.01, 19.99, 20.04, 20.03),
#'   size = c(100, 300, 100, 1200, 5000, 200)
#' )
#' trade_changes(trades, tick = 0.01)
#' trade_changes(trades, tick = 0.01, opening = "09:31", lags = 1)
#' @export
trade_changes <- function(trades, tick, max_ticks = 3, hours = NULL, ties = c("keep", "merge"),
                          off_grid = c("round", "drop", "error"), ..., opening = NULL,
                          closing = NULL, lags = 0) {
  check_dots(...)
  if (missing(trades) || missing(tick)) {
    abort("argument", "Give `trades` and `tick`, the price grid's step, such as 0.01 or 1 / 8.")
  }
  tick <- check_number(tick, 0)
  max_ticks <- check_count(max_ticks, max = 49L)
  lags <- check_count(lags, 0L, 30L)
  ties <- check_choice(ties, c("keep", "merge"))
  off_grid <- check_choice(off_grid, c("round", "drop", "error"))

  columns <- trade_columns(trades)
  times <- trade_times(columns$time, columns$date)
  session <- trade_sessions(times$clock, hours)
  periods <- trade_periods(times$clock, session, hours, opening, closing)
  check_memory(32 * lags * length(session), "The lags", "Lower `lags`")
  table <- data.frame(
    row = seq_along(times$day), time = times$time, price = trade_numbers(columns$price),
    session = times$day * 1000 + session
  )
  if (!is.null(columns$size)) table$size <- trade_numbers(columns$size)
  table <- table[trade_order(times), ]
  table <- place_on_grid(table[!is.na(table$session), ], tick, off_grid)
  if (ties == "merge") table <- merge_ties(table)

  before <- max(lags, 1L) + 1L
  rows <- seq_len(nrow(table))[-seq_len(before)]
  rows <- rows[table$session[rows] == table$session[rows - before]]
  if (length(rows) == 0L) {
    abort(
      "too_short", "No day has the ", if (lags > 1L) before + 1L else "three",
      " trades that a row needs",
      if (!is.null(hours)) " within `hours`", "."
    )
  }
  category <- function(at) {
    as.integer(pmin(pmax(table$ticks[at] - table$ticks[at - 1L], -max_ticks), max_ticks)) +
      max_ticks + 1L
  }
  own <- trade_regressors(table, rows)
  warn_missing_size(own$size, table$row[rows])
  lagged <- lapply(seq_len(lags), function(lag) {
    columns <- trade_regressors(table, rows - lag)
    stats::setNames(columns, paste0(names(columns), "_lag", lag))
  })
  logs <- startsWith(names(own), "log_")
  list2DF(c(
    list(
      time = table$time[rows],
      change = ordered(category(rows) - max_ticks - 1L, -max_ticks:max_ticks),
      previous = category(rows - 1L)
    ),
    own[logs], list(price = table$price[rows]), own[!logs], lapply(periods, `[`, table$row[rows]),
    unlist(lagged, recursive = FALSE)
  ))
}

trade_regressors <- function(table, rows) {
  duration <- round(as.double(table$time[rows]) - as.double(table$time[rows - 1L]), 6L)
  size <- table$size[rows]
  Filter(Negate(is.null), list(
    log_duration = log1p(duration) - mean(log1p(duration)),
    log_size = if (!is.null(size)) centred_log_size(size), duration = duration, size = size
  ))
}

place_on_grid <- function(table, tick, off_grid) {
  bad <- table$row[!(is.finite(table$price) & table$price > 0)]
  if (length(bad)) {
    abort(
      "missing_value", "The price is missing or not positive in ", count_of(length(bad), "row"),
      ": ", enumerate(bad), ". Remove those trades."
    )
  }
  exact <- round(table$price / tick, 3L)
  table$ticks <- round(exact)
  off <- exact != table$ticks
  if (!any(off)) return(table)
  text <- paste0(
    count_of(sum(off), "price"), " (", signif(100 * mean(off), 2L), "%) ",
    if (sum(off) == 1L) "is" else "are", " off the grid of ", format(tick), ", first ",
    format(table$price[off][1L], digits = 10L), " in row ", table$row[off][1L], "."
  )
  if (off_grid == "error") abort("off_grid", text, " Check `tick`, or set `off_grid`.")
  done <- if (off_grid == "drop") " They were dropped." else " They were rounded to it."
  if (mean(off) > 1 / 3) {
    warn("off_grid", text, done, " Check `tick`.")
  } else {
    inform("off_grid", text, done)
  }
  if (off_grid == "drop") table[!off, ] else table
}

merge_ties <- function(table) {
  time <- as.double(table$time)
  merged <- table[!duplicated(time, fromLast = TRUE), ]
  if (!is.null(table$size)) merged$size <- c(rowsum(table$size, match(time, time), reorder = FALSE))
  merged
}

known_size <- function(size) is.finite(size) & size > 0

centred_log_size <- function(size) {
  known <- known_size(size)
  replace(numeric(length(size)), known, log(size[known]) - mean(log(size[known])))
}

warn_missing_size <- function(size, rows) {
  unknown <- rows[which(!known_size(size))]
  if (length(unknown) == 0L) return(invisible())
  warn(
    "missing_size", "The size is missing or not positive in ", count_of(length(unknown), "row"),
    ": ", enumerate(unknown), ". Their `log_size` is 0, the mean."
  )
}
