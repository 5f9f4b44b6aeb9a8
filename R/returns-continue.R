# Carries returns on: to later prices, and to days that have not come.

# Fewer new days than this cannot show that a rule is wrong.
least_days_to_judge <- 250L

# `prices` as checked columns, with dates that go on from those of `x`.
later_prices <- function(x, prices, accept = FALSE) {
  if (anyNA(x$close)) {
    abort(
      "new_data", "The earlier returns were not made from prices, so give the new days as returns."
    )
  }
  rule <- recipe_of(x)$rule
  prices <- price_table(in_zone_of(x, prices), rule)$prices
  prices$date <- continued_dates(x, known_days(x), prices, accept)
  check_same_limit_columns(x, prices, rule)
  prices
}

# The returns of those rows of later_prices() that give one, made as `x` was. Prices that begin
# after its last row go on from the last close known. The result may have no rows, and still tell
# join_returns() of a dropped day.
continue_returns <- function(x, prices) {
  recipe <- recipe_of(x)
  known <- known_days(x)
  time <- as.numeric(prices$date)
  earlier <- utils::tail(which(known$time < time[1L]), fine_tick_memory)
  follows <- length(earlier) > 0L && time[1L] > max(as.numeric(x$date), -Inf)
  rows <- length(earlier) + which(follows | seq_along(time) > 1L)
  days <- suppressMessages(
    trading_days(after_known_days(prices, known, earlier), recipe, rows),
    classes = "limitvol_message_not_covered"
  )
  # What is wrong with the days already known has been said.
  old <- sum(as.numeric(days$date) <= max(known$time))
  gridless <- !any(have_setting(attr(x, "periods"), "ticks"))
  if (gridless) days$off_grid <- integer()
  judge <- length(rows) - old >= least_days_to_judge && is.null(recipe$grid_days)
  if (!check_against_rule(days, recipe, old + 1L, judge) || gridless) {
    days$periods <- without_ticks(days$periods)
  }
  prepare_returns(days, recipe)
}

# The `periods`, and the `period` of each of the rising `dates`, for the share as it last stood.
# Another `rule` that has no tick keeps the share's.
coming_periods <- function(x, dates, rule = NULL) {
  own <- recipe_of(x)$rule
  known <- known_days(x)
  last <- length(known$time)
  latest <- attr(x, "periods")[[known$period[last]]]
  rule <- if (is.null(rule)) own else for_same_share(check_rule(rule), own, x$close)
  if (!is_calendar(dates)) rule <- with_only_period(rule, rule$periods[[length(rule$periods)]])

  today <- if (is_calendar(x$date)) day_number(as_times_of(x, known$time[last])) else -1e6
  status <- share_status(
    list(
      date = if (is_calendar(dates)) .Date(c(today, day_number(dates))) else c(0, dates),
      mark = rep(known$mark[last], length(dates) + 1L), listing_left = known$listing_left[last]
    ),
    rule
  )
  status <- lapply(status, `[`, -1L)
  status$fine <- rep(isTRUE(latest$on_fine_ticks), length(dates))
  days <- varied_periods(periods_in_force(rule, dates), status)
  used <- unique(days$period)
  periods <- days$periods[used]
  if (is.null(latest$ticks)) periods <- without_ticks(periods)
  lacking <- !have_setting(periods, "ticks")
  periods[lacking] <- lapply(periods[lacking], replace, "ticks", list(latest$ticks))
  list(periods = periods, period = match(days$period, used))
}

# The `date` and `close` from which the next return is measured.
last_known_day <- function(x) {
  known <- known_days(x)
  last <- length(known$time)
  list(date = as_times_of(x, known$time[last]), close = known$close[last])
}

for_same_share <- function(rule, own, close) {
  if (length(rule$periods) == 0L && isTRUE(own$market %in% chinese_boards$board)) {
    rule <- on_board(rule, own$market)
  }
  in_quoted_unit(with_board(rule, NULL), close)
}

with_only_period <- function(rule, period) {
  rule$periods <- list(replace(period, "from", -Inf))
  rule
}

# Returns that have no recipe go on under their last period. They were adjusted if a limit day
# there is not exactly at the limit.
recipe_of <- function(x) {
  recipe <- attr(x, "recipe")
  if (!is.null(recipe)) return(recipe)
  last <- x$period[nrow(x)]
  period <- attr(x, "periods")[[last]]
  rows <- which(x$hit != 0L & x$period == last & !is.na(x$close))
  limits <- core_limit_prices(period, x$reference[rows])
  inexact <- rowSums(abs(limits / x$close[rows] - 1) <= price_noise) == 0L
  c(
    list(
      rule = with_only_period(new_price_rule(NULL), period),
      adjusted = is.null(period$ticks) && !any(attr(x, "given_limits")) && any(inexact),
      outside = NULL, tolerance = usual_tolerance(list(period))
    ),
    return_unit(x)
  )
}

# The days of `x` with the dropped ones among and just after them, and the close before them all:
# their `time`, `close` and `period`, and the status that the period records.
known_days <- function(x) {
  known <- list(time = as.numeric(x$date), close = x$close, period = x$period)
  dropped <- attr(x, "state")$dropped
  last <- length(known$time)
  taken <- dropped$time > min(known$time, Inf) & dropped$time < max(known$time, -Inf)
  close <- if (last > 0L) known$close[last] else dropped$before[1L]
  for (day in which(dropped$time > max(known$time, -Inf))) {
    if (!isTRUE(dropped$before[day] == close)) break
    taken[day] <- TRUE
    close <- dropped$close[day]
  }
  for (name in names(known)) known[[name]] <- c(known[[name]], dropped[[name]][taken])
  if (length(known$time) == 0L) abort("too_short", "The earlier returns have no rows.")
  known <- lapply(known, `[`, order(known$time)[c(1L, seq_along(known$time))])
  known$time[1L] <- known$time[1L] - 1
  if (last > 0L) known$close[1L] <- x$reference[1L]
  for (name in c("mark", "listing_left")) {
    recorded <- vapply(attr(x, "periods"), function(period) period[[name]] %||% 0L, 0L)
    known[[name]] <- recorded[known$period]
  }
  known$listing_left[1L] <- 0L
  known
}

as_times_of <- function(x, time) {
  if (is.integer(x$date)) return(as.integer(time))
  attributes(time) <- attributes(x$date[0L])
  time
}

# Times that go on from times need no second look at their zone.
in_zone_of <- function(x, prices) {
  if (!is.data.frame(prices) || !inherits(x$date, "POSIXct")) return(prices)
  if (inherits(prices[["date"]], "POSIXct")) {
    attr(prices$date, "tzone") <- attr(x$date, "tzone")
  }
  prices
}

# The dates of `prices`, of the same kind as those of `x`. Prices without any are placed by value.
continued_dates <- function(x, known, prices, accept) {
  date <- prices$date
  if (is_calendar(date) != is_calendar(x$date)) {
    abort(
      "new_data", "The new prices must have dates if the earlier ones had, and otherwise none."
    )
  }
  if (!is_calendar(date)) {
    agrees <- nrow(x) > 0L && identical(prices$close[x$date], x$close)
    if (agrees || !identical(date, seq_along(date))) return(date)
    last <- last_close_position(known$close, prices$close, accept)
    return(as_times_of(x, max(known$time) + usual_step(x) * (date - last)))
  }
  if (inherits(x$date, "Date")) return(.Date(day_number(date)))
  if (inherits(date, "POSIXct")) return(as_times_of(x, as.numeric(date)))
  clock <- format(as_times_of(x, max(known$time)), "%H:%M:%S")
  as.POSIXct(paste(date, clock), tz = attr(x$date, "tzone")[1L] %||% "")
}

check_same_limit_columns <- function(x, prices, rule) {
  lacking <- setdiff(c("lower", "upper")[attr(x, "given_limits")], names(prices))
  if (length(lacking) && describe_limit(rule$periods[[length(rule$periods)]]) == "none") {
    abort(
      "new_data", "The earlier prices gave their own limits, so the new ones need the column `",
      paste(lacking, collapse = "` and `"), "` too."
    )
  }
}

# Puts the `earlier` known days before `prices`, and gives each row the status last known by then.
after_known_days <- function(prices, known, earlier) {
  time <- c(known$time[earlier], as.numeric(prices$date))
  plain <- setdiff(names(prices), c("date", "close", "name", "st"))
  prices[plain] <- lapply(prices[plain], function(column) c(numeric(length(earlier)), column))
  prices$close <- c(known$close[earlier], prices$close)
  prices$date <- as_times_of(prices, time)
  prices$mark <- known$mark[pmax(findInterval(time, known$time), 1L)]
  prices$listing_left <- known$listing_left[match(time, known$time)]
  prices
}
