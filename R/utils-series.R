# Takes series apart into dates and numbers, and checks both.

is_calendar <- function(date) inherits(date, c("Date", "POSIXct"))

# The day in the series' own time zone, counted as a Date does.
day_number <- function(date) {
  as.numeric(if (inherits(date, "POSIXct")) as.Date(as.POSIXlt(date)) else date)
}

check_dates <- function(x, size, name = deparse(substitute(x))) {
  force(name)
  if (!length(x) %in% size) abort_argument(name, sized("date", unique(size)), x)
  given <- x
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (inherits(x, "Date")) x <- .Date(as.numeric(x))
  if (is.character(x) || is.factor(x)) {
    text <- chartr("/", "-", as.character(x))
    x <- as.Date(replace(text, !grepl("^[0-9]{4}-", text), NA), "%Y-%m-%d")
  }
  if (!is_calendar(x) || anyNA(unclass(x))) {
    row <- which.max(is.na(x))
    abort(
      "dates", "`", name, "` must hold dates such as \"2020-08-24\", but row ", row, " is ",
      describe_value(given[row]), ". Convert it with as.Date()."
    )
  }
  x
}

# A column of dates, or of numbers that count time.
check_times <- function(date, size, name) {
  counts_time <- is.numeric(date) && !anyNA(date) && length(date) == size
  if (!counts_time) date <- check_dates(date, size, name)
  if (!is.unsorted(unclass(date), strictly = TRUE)) return(date)
  repeated <- unique(date[duplicated(date)])
  if (length(repeated)) {
    abort(
      "duplicate_dates", "`", name, "` has duplicate dates: ", enumerate(format(repeated)),
      ". Keep one row for each day."
    )
  }
  date
}

# The times of a ts, zoo or xts series, or else the positions.
series_times <- function(x) {
  if (stats::is.ts(x)) return(as.numeric(stats::time(x)))
  if (!inherits(x, "zoo")) return(seq_len(NROW(x)))
  need_package(if (inherits(x, "xts")) "xts" else "zoo", "to read this series")
  index <- zoo::index(x)
  if (is_calendar(index)) index else as.numeric(index)
}

check_numbers <- function(x, name) {
  if (is.data.frame(x) && ncol(x) == 1L) x <- x[[1L]]
  if (!is.numeric(if (inherits(x, "zoo")) unclass(x) else x) || NCOL(x) != 1L || NROW(x) == 0L) {
    abort_argument(name, "one numeric series", x)
  }
  as.double(x)
}

describe_days <- function(rows, date) {
  enumerate(if (is_calendar(date)) format(date[rows]) else paste("row", rows))
}

check_finite <- function(x, date, name) {
  if (is.finite(sum(x))) return(x)
  abort(
    "not_finite", "`", name, "` is missing or infinite (NA, NaN or Inf) at ",
    describe_days(which(!is.finite(x)), date), ". Remove or correct those rows."
  )
}

# Prices are positive and barely change from day to day; returns are neither.
check_not_prices <- function(x, name) {
  if (length(x) < 10L || min(x) <= 0 || min(x) == max(x)) return(x)
  if (stats::var(diff(x)) < 0.5 * stats::var(x) || mean(x) > 10 * stats::sd(x)) {
    abort(
      "prices_as_returns", "`", name, "` looks like prices, not returns: every value is positive ",
      "and close to the one before. Turn prices into returns with price_returns()."
    )
  }
  x
}

day_label <- function(date) paste0(if (!is_calendar(date)) "day ", format(date, trim = TRUE))
