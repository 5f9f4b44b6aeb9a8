# Vendors often stamp a day with its local midnight, in UTC. East of Greenwich that is the day
# before. But local times are as often labelled UTC, so the weekdays decide which these are.

local_times <- function(date, rule, name) {
  if (inherits(date, "POSIXlt")) date <- as.POSIXct(date)
  if (inherits(date, "POSIXct")) return(in_market_zone(date, rule, name))
  if (!is.character(date) && !is.factor(date)) return(date)
  in_utc <- "^[0-9-]{10}[ T][0-9:]{8}([.][0-9]+)? ?(Z|UTC|[+]00:?00)$"
  if (!grepl(in_utc, date[1L])) return(date)
  times <- as.POSIXct(chartr("T", " ", substr(date, 1L, 19L)), "UTC", format = "%Y-%m-%d %H:%M:%S")
  if (anyNA(times)) date else .Date(day_number(in_market_zone(times, rule, name)))
}

in_market_zone <- function(times, rule, name) {
  if (anyNA(times)) return(times)
  zone <- market_facts(rule)$zone
  if (is.null(zone)) return(report_early_times(times, name))
  local <- .POSIXct(as.numeric(times), zone)
  if (all(day_number(local) == day_number(times))) return(times)
  gain <- sum(is_weekend(times, rule)) - sum(is_weekend(local, rule))
  clock <- as.POSIXlt(local)
  if (gain < 0L || (gain == 0L && any(clock$hour + clock$min > 0L))) return(times)
  report <- if (gain > 0L) inform else warn
  report(
    "time_zone", "Took the days of `", name, "` in the market's time zone, ", zone, ", where ",
    format(times[1L], usetz = TRUE), " is on ", format(local[1L], "%Y-%m-%d"),
    ". To choose the days yourself, convert them with as.Date()."
  )
  local
}

report_early_times <- function(times, name) {
  clock <- as.POSIXlt(times)
  in_utc <- isTRUE(attr(times, "tzone")[1L] %in% c("UTC", "GMT", "Etc/UTC"))
  if (in_utc && all(clock$hour >= 12L) && any(clock$wday == 0L) && !any(clock$wday %in% 5:6)) {
    warn(
      "time_zone", "`", name, "` is in UTC and has Sundays but no Fridays, so its days may be one ",
      "too early. Convert them in the market's time zone, as with ",
      "as.Date(date, tz = \"Asia/Shanghai\")."
    )
  }
  times
}
