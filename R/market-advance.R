# Moves a market on to later days, at its estimates.

#' @rdname advance
#' @param threads For a market, a whole number: how many cores to use.
#' @export
advance.limit_market <- function(fit, newdata, ..., gap = c("error", "accept"),
                                 threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  accept <- check_choice(gap, c("error", "accept")) == "accept"
  threads <- check_count(threads, max = 1024L)
  market <- fit
  known <- length(market$date)
  last <- stats::setNames(lapply(market$records, last_prices), share_names(market))
  input <- market_input(newdata, market[["rule"]], last, "newdata")
  check_any_share(input$shares, input$problems)
  calendar <- trading_calendar(input$shares, market$counts, day_number(market$date[known]))
  if (length(calendar$days) && !accept) {
    check_days_follow(market, input$shares, last, calendar$days[1L])
  }
  market[c("date", "counts")] <- list(c(market$date, .Date(calendar$days)), calendar$counts)
  shares <- on_calendar(input$shares, unclass(market$date))
  at <- match(record_field(shares, "name", ""), names(last))
  items <- Map(shares, at, f = function(share, i) {
    c(share, list(record = if (!is.na(i)) market$records[[i]]))
  })
  heard <- map_shares(items, later_fit, fit_work(market, known), threads)
  problems <- rbind(input$problems, failures(heard, record_field(shares, "name", "")))
  report_left_out(problems)
  moved <- !vapply(heard, function(one) is.null(one$value), NA)
  if (!any(moved)) {
    inform("no_new_days", "`newdata` has no usable new day for any share.")
    return(fit)
  }
  market$problems <- unique(rbind(market$problems, input$unread, problems))
  with_later_days(market, known, heard[moved], shares[moved], at[moved], threads)
}

last_prices <- function(record) {
  x <- record$recent
  c(last_known_day(x), list(reference = NA, volume = x[["volume"]][nrow(x)]))
}

# One share's reference may differ from its last close through a dividend, but not most shares'.
check_days_follow <- function(market, shares, last, first) {
  end <- list(date = market$date[length(market$date)])
  if (any(vapply(shares, function(share) end$date %in% share$days, NA))) return(invisible())
  apart <- unlist(lapply(shares, function(share) {
    before <- last[[share$name]]
    reference <- (share$prices %||% share$returns)[["reference"]][1L]
    if (isTRUE(before$date == end$date && reference > 0)) differs(reference, before$close)
  }))
  if (isTRUE(mean(apart %||% NA) > 0.5)) {
    abort_gap(end, "the first reference prices of most shares are not their last closes")
  }
  skipped <- trading_days_between(data.frame(date = market$date), end$date, .Date(first))
  if (skipped > longest_holiday && is.null(apart)) {
    abort_gap(end, skipped_text(skipped, .Date(first)))
  }
  if (skipped > 0L && is.null(apart)) {
    warn(
      "gap", "`newdata` has no reference prices, and ", skipped_text(skipped, .Date(first)),
      ". If that was a holiday, `gap = \"accept\"` says so."
    )
  }
}

# Gives the share's `record` and the `series` of its new days, or NULL if it has none. A share that
# is new to the market, or brings days that the market has passed, gives all its days.
later_fit <- function(share, work) {
  record <- share$record
  if (is.null(record)) return(first_fit(share, work))
  old <- record$recent
  newdata <- share$returns %||% list2DF(take_rows(share$prices, share$days >= min(old$date)))
  x <- joined_days(old, newdata, TRUE, TRUE, knows_tick(old))$data
  days <- share$days[share$days > max(record$life$traded)]
  if (!is.null(share$returns)) days <- intersect(days, life_of(x)$traded)
  if (length(days) == 0L) return(NULL)
  record$life$traded <- c(record$life$traded, as.integer(days))
  record$label <- last_label(share$prices) %||% record$label
  record <- with_returns(record, x, whole = TRUE)
  late <- days[1L] <= work$calendar[work$ends]
  series <- share_series(record, if (late) all_returns(record) else x, work$calendar)
  if (!late) {
    series <- series_rows(series, series$number >= work$ends)
    series$standing <- record$standing
  }
  record$prices <- NULL
  list(record = record, series = series)
}

# `at` says where each of the `shares` stands among the records, and is NA for a new one.
with_later_days <- function(market, known, heard, shares, at, threads) {
  options <- task_options(threads, random = FALSE)
  found <- lapply(heard, `[[`, "value")
  new <- which(is.na(at))
  for (i in which(!is.na(at))) {
    record <- found[[i]]$record
    record$prices <- market$records[[at[i]]]$prices
    record$notes <- union(record$notes, all_said(heard[[i]]))
    market$records[[at[i]]] <- record
  }
  if (length(new)) {
    estimates <- with_estimates(found[new], fit_work(market, known), threads)
    estimates <- filled_estimates(estimates, market$prior, usual = market$usual)$shares
    records <- Map(c, Map(heard_record, heard[new], shares[new]), estimates)
    at[new] <- length(market$records) + seq_along(new)
    market$records <- c(market$records, records)
    market$groups <- c(market$groups, record_field(records, "board", NA_character_))
    market$copula <- with_later_shares(market$copula, market$groups)
  }
  report_notes(Map(shares, heard, f = function(share, own) {
    list(name = share$name, notes = all_said(own))
  }))
  terms <- core_terms(market$terms)
  moved <- Map(core_share, market$records[at], lapply(found, `[[`, "series"))[order(at)]
  # First up to the day on which the market stood, and then on with it.
  standing <- core_market_ranks(moved, market$states, terms, known, options)$standing
  moved <- Map(moved, standing, f = function(share, standing) {
    core_share(share, series_rows(share$series, share$series$number >= known), standing = standing)
  })
  market$states <- core_market_states(moved, market$states, length(market$date), options)
  ranks <- core_market_ranks(moved, market$states, terms, known, options)
  market$records[sort(at)] <- Map(`[[<-`, market$records[sort(at)], "standing", ranks$standing)
  if (length(market$date) > known) {
    market$signals <- rbind(market$signals, score_signals(mean_scores(ranks)))
  }
  market
}
