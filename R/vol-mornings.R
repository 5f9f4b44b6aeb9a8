# What is known of a share on the morning of a day, from the days on which it traded before.
#
# Its `life` is a list of the days on which it `traded`, those of them that were `dropped`, and its
# `age` on the first, which is NA unless its listing is known. In a market it also has that
# `calendar`, and whether its first close was `capped`: at the day's high.

# No exchange shuts for longer than this many calendar days, or only seldom.
longest_closure <- 11

# In days, where those are dates, and with any time of day as a fraction.
as_days <- function(date) as.numeric(date) / if (inherits(date, "POSIXct")) 86400 else 1

life_of <- function(x) {
  traded <- as_days(x$date)
  dropped <- attr(x, "state")$dropped$time
  if (length(dropped)) {
    dropped <- as_days(as_times_of(x, dropped))
    dropped <- dropped[dropped > traded[1L]]
    traded <- sort(c(traded, dropped))
  }
  period <- attr(x, "periods")[[x$period[1L]]]
  age <- listing_age(list(date = x$date), attr(x, "recipe")$rule)
  if (!is.null(period$listing_left)) age <- period$listing_days - period$listing_left
  list(traded = traded, dropped = dropped, age = age)
}

# On the first of the `prices`: under zero if they begin before the listing, and NA if unknown.
listing_age <- function(prices, rule) {
  start <- listing_start(prices, rule)
  if (is.null(start)) NA_integer_ else start$age - start$row + 1L
}

# A market's days are numbered from 0, and a day that has not come follows its last.
vol_mornings <- function(life, date, gap) {
  day <- as_days(date)
  earlier <- findInterval(day, life$traded, left.open = TRUE)
  before <- c(NA, life$traded)[earlier + 1L]
  number <- NULL
  missed <- numeric(length(day))
  if (!is.null(life$calendar)) {
    number <- findInterval(day, life$calendar, left.open = TRUE)
    missed <- number - findInterval(before, life$calendar)
  } else if (is_calendar(date)) {
    long <- which(day - before > longest_closure)
    # Between weekly or monthly prices nothing is missed.
    if (length(long)) long <- long[cummin(c(Inf, diff(life$traded)))[earlier[long]] <= 3]
    missed[long] <- (day[long] - before[long]) * 5 / 7
  }
  list(
    gap = gap, missed = as.integer(pmax.int(missed, 0, na.rm = TRUE)),
    age = as.integer(pmax.int(earlier + life$age, 0, na.rm = TRUE)),
    interrupted = as.integer(before %in% life$dropped), number = number
  )
}

# That of the first of a schedule's `days`.
first_morning <- function(fit, days) {
  life <- fit[["life"]] %||% life_of(fit$data)
  # A first return has no gap, whether it is forecast or past.
  first <- !is.null(life$calendar) && max(fit$data$date) <= life$traded[1L]
  vol_mornings(life, days$date[1L], if (first) 0 else days$gap[1L])
}
