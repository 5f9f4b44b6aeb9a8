# What a table from fit_many() can tell a report of each series.

table_column <- function(table, name) table[[name]] %||% rep(NA, nrow(table))

# The levels that the columns of a `measure` are for, named by their ending.
table_levels <- function(table, measure) {
  pattern <- paste0("^", measure, "(_0[.][0-9]+)$")
  endings <- sub(pattern, "\\1", grep(pattern, names(table), value = TRUE))
  stats::setNames(as.numeric(substring(endings, 2L)), endings)
}

# The `level` and the columns of the `measures` at it, or NULL if the table has none.
level_columns <- function(table, measures, level) {
  levels <- table_levels(table, measures[1L])
  if (length(levels) == 0L) return(NULL)
  at <- if (is.null(level)) which.min(levels) else which(abs(levels / level - 1) < 1e-6)
  if (length(at) == 0L) abort_argument("level", paste("among", toString(levels)), level)
  columns <- lapply(paste0(measures, names(at)), table_column, table = table)
  c(stats::setNames(columns, measures), list(level = levels[[at]]))
}

market_measures <- c("p_limit_down", "p_limit_up", "var", "es", "cum_var", "cum_es")

# Gives the `market_measures` and their `level`; the `day` that the first four are for; the `span`
# of the last two, if it is over a day; and any `problems`. NULL if there is no forecast.
market_risks <- function(table, fits, asked) {
  if (!is.null(fits)) return(fitted_market_risks(fits, asked))
  refuse_unused(asked, c("n_paths", "dates"), "a table without fits")
  risks <- level_columns(table, market_measures[3:6], asked$level)
  if (is.null(risks)) return(NULL)
  kept <- lapply(table[["result"]], function(result) if (inherits(result, "limit_forecast")) result)
  if (any(lengths(kept) > 0L)) return(forecast_risks(kept, risks$level))
  risks[market_measures[1:2]] <- lapply(market_measures[1:2], table_column, table = table)
  # The table does not record how many days ahead it looks, but one day's figures repeat.
  several <- any(risks$es != risks$cum_es, na.rm = TRUE)
  if (!several) return(c(risks, day = "tomorrow"))
  c(risks, day = "on the forecast's last day", span = "all its days")
}

fitted_market_risks <- function(fits, asked) {
  level <- report_levels(asked)[1L]
  n_paths <- asked$n_paths %||% 2000L
  progress <- progress_reporter(length(fits))
  on.exit(progress(0L, done = TRUE))
  heard <- lapply(fits, function(fit) {
    progress(1L)
    if (is.null(fit)) return(NULL)
    overhear(daily_outlook(fit, level, n_paths, asked)[c("risks", "why")])
  })
  c(forecast_risks(lapply(heard, function(one) one$value$risks), level), list(
    problems = lapply(heard, function(one) c(all_said(one), one$value$why)), n_paths = n_paths
  ))
}

forecast_risks <- function(forecasts, level) {
  last <- max(1L, unlist(lapply(forecasts, `[[`, "step")))
  steps <- stats::setNames(rep(c(1L, last), c(4L, 2L)), market_measures)
  risks <- lapply(stats::setNames(nm = market_measures), function(measure) {
    vapply(forecasts, FUN.VALUE = 0, USE.NAMES = FALSE, function(rows) {
      at <- rows[["step"]] == steps[[measure]] & abs(rows[["level"]] / level - 1) < 1e-6
      c(rows[[measure]][at], NA_real_)[1L]
    })
  })
  span <- if (last == risk_period) "ten days" else if (last > 1L) count_of(last, "day")
  c(risks, list(level = level, day = "tomorrow", span = span))
}

# The backtest's columns, from the table itself or from one that was given beside it, with the
# `problems` of that.
market_scores <- function(table, asked) {
  given <- asked$backtest
  if (isFALSE(given)) return(NULL)
  measures <- c("violations", "expected", "kupiec_p")
  if (is.null(given)) return(level_columns(table, measures, asked$level))
  if (!is.data.frame(given) || length(table_levels(given, "violations")) == 0L) {
    abort_argument("backtest", "NULL, FALSE or a table from fit_many(task = \"backtest\")", given)
  }
  at <- match(table$series, given[["series"]])
  if (all(is.na(at))) abort("not_comparable", "`backtest` has none of the series of `object`.")
  given <- as.data.frame(given)[at, ]
  failed <- table_column(given, "status") %in% "error" & table$status != "error"
  why <- paste("No backtest:", as_utf8(table_column(given, "message")))
  c(level_columns(given, measures, asked$level), list(problems = Map(`[`, why, failed)))
}

# Each series' notes, beginning with why it failed.
market_notes <- function(table, fits, risks, scores) {
  message <- as_utf8(table_column(table, "message"))
  failed <- table$status == "error"
  message[failed] <- paste("Failed:", message[failed])
  said <- Map(c, message, as_utf8(table_column(table, "notes")))
  converged <- table_column(table, "converged")
  notes <- lapply(seq_along(said), function(i) {
    own <- said[[i]][!is.na(said[[i]])]
    more <- c(
      share_notes(fits[[i]] %||% list(converged = converged[i], notes = own)),
      risks$problems[[i]], scores$problems[[i]],
      if (!is.null(fits[[i]]) && is.na(said[[i]][2L])) data_notes(fits[[i]]$data)
    )
    c(own, Filter(function(note) !any(grepl(note, own, fixed = TRUE)), as_utf8(more)))
  })
  stats::setNames(notes, as_utf8(table$series))[order(!failed)]
}
