# What limit_vol() reads of each day.

vol_series <- function(fit) {
  x <- fit$data
  spec <- fit$spec
  life <- fit[["life"]] %||% life_of(x)
  interval <- spec$likelihood == "interval"
  c(spec$unit, day_ranges(x, spec), vol_mornings(life, x$date, calendar_gaps(x$date)), list(
    returns = x$return, hit = as.integer(x$hit),
    from = if (interval) x$cell_lower else x$return, to = if (interval) x$cell_upper else x$return,
    lower = limit_edge(x, spec, "lower", "inner"), upper = limit_edge(x, spec, "upper", "inner"),
    volume = log_volumes(x[["volume"]]), standing = as.double(life$capped)
  ))
}

log_volumes <- function(volume) {
  if (!is.null(volume)) log(replace(volume, !(volume > 0 & is.finite(volume)), NA))
}

series_rows <- function(series, rows) {
  daily <- !names(series) %in% c("type", "scale", "standing")
  series[daily] <- lapply(series[daily], `[`, rows)
  series
}

# Adjusted prices have left the grid, and may pass an unrounded limit by this share of the price.
limit_slack <- 0.005

# Each day's `high` and `low` as returns: NA where they cannot be right, or NULL if there are none.
day_ranges <- function(x, spec) {
  if (is.null(x[["high"]]) || is.null(x[["low"]])) return(list(high = NULL, low = NULL))
  # As the close, they are measured with any dividend.
  paid <- to_price(x$return, x$reference, spec$unit) - x$close
  as_return <- function(price) {
    price[which(price <= 0)] <- NA
    at_close <- which(abs(price - x$close) <= 10 * price_noise * x$close)
    replace(to_return(price + paid, x$reference, spec$unit), at_close, x$return[at_close])
  }
  high <- as_return(x$high)
  low <- as_return(x$low)
  slack <- if (spec$likelihood == "interval") 0 else limit_slack * spec$unit$scale
  possible <- high >= x$return & low <= x$return & is.finite(high) &
    high <= limit_edge(x, spec, "upper", "outer") + slack &
    low >= limit_edge(x, spec, "lower", "outer") - slack
  wrong <- which(is.na(possible) | !possible | is_filled(x, high == low))
  list(high = replace(high, wrong, NA), low = replace(low, wrong, NA))
}

# Of the days after the first `known`.
report_unusable_ranges <- function(x, series, known = 0L) {
  rows <- which(is.na(series$high))
  rows <- rows[rows > known]
  if (length(rows) == 0L) return(invisible())
  inform(
    "ranges", "The range of ", count_of(length(rows), "day"), " is missing, or impossible beside ",
    "the close and the limits: ", describe_days(rows, x$date), ". Such a day counts without it.",
    data = list(dates = x$date[rows])
  )
}

filled_memory <- 60L

# Some files fill both columns with the close. Each day is judged by whether the latest days that
# moved, up to itself, were nearly all `flat`.
is_filled <- function(x, flat) {
  moved <- x$return != 0 & x$hit == 0L & !is.na(flat)
  if (!any(flat & moved)) return(FALSE)
  count <- cumsum(moved)
  flats <- cumsum(c(0L, flat[moved]))
  flats[count + 1L] - flats[pmax(count - filled_memory, 0L) + 1L] > 0.9 * pmin(count, filled_memory)
}
