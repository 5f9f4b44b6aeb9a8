# A market's shares as its user names and sees them.

# A share that has been absent for longer is taken to be gone, until it trades again.
longest_suspension <- 250L

# The `series`, `name`, `last_date` and `status` of each record.
share_table <- function(market) {
  records <- market$records
  last <- vapply(records, function(record) max(record$life$traded), 0)
  absent <- length(market$date) - findInterval(last, unclass(market$date))
  age <- vapply(records, function(record) length(record$life$traded) + record$life$age, 0)
  leaving <- vapply(records, FUN.VALUE = NA, function(record) {
    x <- record$recent
    identical(attr(x, "periods")[[x$period[nrow(x)]]]$mark, share_marks[["delisting"]])
  })
  status <- ifelse(absent > 0L, "suspended", ifelse(is_true(age <= listing_days), "new", "trading"))
  status[absent > longest_suspension | (leaving & absent > 0L)] <- "delisted"
  list2DF(list(
    series = share_names(market), name = record_field(records, "label", NA_character_),
    last_date = .Date(last), status = status
  ))
}

by_series <- function(table) {
  list2DF(take_rows(table, order(table$series, method = "radix")))
}

# Where the shares that the user names stand among the records.
named_shares <- function(market, series, size = NULL) {
  count <- size %||% max(length(series), 1L)
  if (!is.character(series) || anyNA(series) || length(series) != count) {
    abort_argument(
      "series", if (is.null(size)) "names of shares" else "the name of one share", series
    )
  }
  share_positions(stats::setNames(nm = series), share_names(market), "series")
}
