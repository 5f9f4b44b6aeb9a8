#' One model of a whole market
#'
#' Forecasts every share of a market from its raw prices, and needs no choice from you. Each share
#' has its own [limit_vol()], to which the market adds what one share cannot know: what the others
#' did, what happened while it was suspended, and how listings, runs of limit days and surges of
#' volume usually go on. Those are the [shared terms][shared_terms]. It works on 20 shares or on
#' 6,000, and without highs, lows or volumes.
#'
#' @section The calendar, and a share's status:
#' The market's trading days are the dates of its prices. A date on which under a tenth of the usual
#' shares traded is taken for an error, and left out with a warning. A row with no close, or with no
#' volume and an unchanged close, is a day on which the share did not trade. A share is
#' * `"new"` for its first 20 days, if it is a listing: if it first trades after the market's 20th
#'   day, or its name or its rule says so. It has forecasts from its first close, with the usual
#'   share's estimates until it has 20 returns when the market is estimated;
#' * `"suspended"` if it did not trade on the last day;
#' * `"delisted"` if it has not traded for 250 trading days, or has stopped under a name that marks
#'   a delisting. It comes back if it trades again;
#' * and otherwise `"trading"`.
#'
#' Returns are percent log returns. Whether the rule's tick fits a share is judged by its first 20
#' days, so that later ones change nothing before them. A day beyond its limit, as after a split, is
#' dropped, and the share's `notes` say so. A share that cannot be used at all is left out with a
#' warning of class `limitvol_warning_series`, and stops nothing.
#'
#' @section Loadings:
#' The market also learns how much each share moves with the others, in the copula that
#' [limit_portfolio()] describes, from the last 750 days. Thirty shares set the factor's law and the
#' loadings' level by their likelihood. Each share's own loadings come from its covariances with the
#' rest, shrunk towards the usual value by as much as they are noise. So a new share has the usual
#' ones.
#'
#' @param prices What [read_market()] takes or gives: a folder, paths of files, or a long table with
#'   the columns `series`, `date` and `close`. A named list of tables or of `price_returns`, or a
#'   wide `xts` of closes, serves too. For the reader's options, call [read_market()] first.
#' @param rule A rule from [market_rule()] or [price_rule()], or a function that gives one for a
#'   series' name. Only `price_returns` need none.
#' @param ... Unused, and refused. The arguments after it must be named.
#' @param groups Optional character vector or factor, named by share: its sector, say. Each group
#'   gets a factor. Under `market_rule("china")` they are by default the boards.
#' @param prior A [market_prior()] for the shares' own estimates.
#' @param adjusted Logical: whether the prices are adjusted, as in [price_returns()].
#' @param threads Whole number: how many cores to use. Under a future plan the work for each share
#'   runs there instead, as in [fit_many()]. The result depends on neither.
#' @return A list of class `limit_market`, which can be kept with [saveRDS()]. Its `date` has the
#'   trading days, and `problems` is a data frame of what was left out, as in [read_market()].
#' @seealso [predict()][predict.limit_market], [backtest()][market_backtest], [advance()],
#'   [simulate()][simulate.limit_market], [share_fit()], [summary()][limit_market_methods],
#'   [risk_report()], and `vignette("markets", "limitvol")`
#' @examples
#' prices <- simulated_prices(20, 400)
#' market <- limit_market(prices, price_rule(percent = 10, tick = 0.01))
#' market
#' head(predict(market, level = 0.01))
#' @export
limit_market <- function(prices, rule = NULL, ..., groups = NULL, prior = market_prior(),
                         adjusted = FALSE, threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  market <- list(
    format_version = format_version, rule = rule, adjusted = check_flag(adjusted),
    prior = check_class(prior, "market_prior", "a market_prior()")
  )
  threads <- check_count(threads, max = 1024L)
  input <- market_input(prices, rule)
  check_any_share(input$shares, input$problems)
  calendar <- trading_calendar(input$shares)
  market[c("date", "counts")] <- list(.Date(calendar$days), calendar$counts)
  shares <- on_calendar(input$shares, calendar$days)
  heard <- map_shares(shares, first_fit, fit_work(market), threads)
  problems <- rbind(input$problems, failures(heard, record_field(shares, "name", "")))
  usable <- !vapply(heard, function(one) is.null(one$value), NA)
  check_any_share(shares[usable], problems)
  report_left_out(problems)
  market$problems <- rbind(input$unread, problems)
  market$records <- Map(heard_record, heard[usable], shares[usable])
  market$groups <- if (is.null(groups)) {
    record_field(market$records, "board", NA_character_)
  } else {
    share_groups(groups[!names(groups) %in% market$problems$series], share_names(market))
  }
  report_notes(market$records)
  estimated_market(market, lapply(heard[usable], `[[`, "value"), threads)
}

check_any_share <- function(shares, problems) {
  if (length(shares) > 0L) return(invisible())
  first <- paste0(" ", problems$series[1L], ": ", problems$message[1L])
  abort("no_data", "No share can be used.", if (nrow(problems)) first)
}

first_fit <- function(share, work) {
  made <- new_record(share, work)
  c(made["record"], share_work(made$record, work, made$returns))
}

heard_record <- function(heard, share) {
  record <- with_prices(heard$value$record, share)
  record$notes <- all_said(heard)
  record
}

report_notes <- function(records) {
  noted <- which(vapply(records, function(record) length(record$notes) > 0L, NA))
  if (length(noted) == 0L) return(invisible())
  first <- records[[noted[1L]]]
  inform(
    "notes", "There are notes on the prices of ", count_of(length(noted), "share"), "; see ",
    "tidy(market, \"shares\"). ", first$name, ": ", first$notes[1L]
  )
}

# `found` comes from share_work(), for each record.
estimated_market <- function(market, found, threads) {
  options <- task_options(threads, "Learning", random = FALSE)
  days <- length(market$date)
  estimates <- filled_estimates(with_estimates(found, fit_work(market), threads), market$prior)
  shares <- Map(core_share, market$records, lapply(found, `[[`, "series"), estimates$shares)
  market$states <- core_market_states(shares, NULL, days, options)
  learnt <- learn_terms(
    with_usual_youth(shares, estimates$usual), market$states, days, options, errors = TRUE
  )
  from <- max(days - loading_days, 1L)
  ranks <- core_market_ranks(shares, market$states, core_terms(learnt$terms), from, options)
  settled <- function(record, own, standing) {
    replace(record, c(names(own), "standing"), c(own, list(standing)))
  }
  market$records <- Map(settled, market$records, estimates$shares, ranks$standing)
  joint <- market_copula(ranks, market$date[-seq_len(from)], market$groups, options)
  market[c("terms", "covariance", "copula", "signals", "usual", "estimation_days")] <- list(
    learnt$terms, learnt$covariance, joint$copula, joint$signals, estimates$usual, days
  )
  unsure <- share_names(market)[record_field(market$records, "converged", NA) %in% FALSE]
  market$notes <- c(
    if (!learnt$converged) "The search for the shared terms did not converge.",
    if (!joint$converged) "The search for the copula did not converge.",
    if (length(unsure)) paste0("The own estimates of ", enumerate(unsure), " did not converge.")
  )
  market$converged <- learnt$converged && joint$converged
  if (length(market$notes)) warn("convergence", paste(market$notes, collapse = " "))
  structure(market, class = "limit_market")
}

#' @rdname limit_market
#' @param object A market. `update()` estimates it afresh on all its days.
#' @export
update.limit_market <- function(object, ..., groups = NULL, prior = NULL,
                                threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  threads <- check_count(threads, max = 1024L)
  if (!is.null(prior)) object$prior <- check_class(prior, "market_prior", "a market_prior()")
  if (!is.null(groups)) object$groups <- share_groups(groups, share_names(object))
  heard <- map_shares(object$records, share_work, fit_work(object), threads)
  estimated_market(unclass(object), values_of(heard, object$records), threads)
}
