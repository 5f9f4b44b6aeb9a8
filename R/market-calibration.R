# What a market's backtest saw, against what it expected.

# A day's situations are the bits of one number, in this order.
situation_names <- c(
  "after a suspension", "first 20 days", "after a volume surge", "after limit-down",
  "after two limit-ups", "market fell 2%", "market rose 2%"
)

# A surge is a volume of over e times the geometric mean of the 20 days before.
share_situations <- function(series) {
  before <- function(values, none) c(none, values)[seq_along(values)]
  after <- before(series$hit, 0L)
  volume <- series$volume %||% rep(NA, length(after))
  usual <- data.table::frollmean(as.double(volume), 20L)
  surge <- before(is_true(volume - before(usual, NA) > 1), FALSE)
  (series$missed > 0L) + 2L * (series$age %in% seq_len(listing_days)) + 4L * surge +
    8L * (after < 0L) + 16L * (after > 0L & before(after, 0L) > 0L)
}

market_situations <- function(move_before) 32L * (move_before < -2) + 64L * (move_before > 2)

#' @rdname market_backtest
#' @export
# nolint start: object_name_linter.
as.data.frame.market_backtest <- function(x, row.names = NULL, optional = FALSE, ...) x$forecasts
# nolint end

#' @rdname market_backtest
#' @export
print.market_backtest <- function(x, ...) {
  writeLines(c(market_backtest_heading(x), ""))
  print_ratios(calibration_by(x, list("all days" = TRUE)))
  writeLines(c("", "summary() gives these by situation and by year."))
  invisible(x)
}

market_backtest_heading <- function(x) {
  c(
    paste0(
      "Backtest of a market: ", count_of(length(unique(x$forecasts$series)), "share"), ", ",
      paste(format(range(x$date)), collapse = " to ")
    ),
    paste0(
      count_of(length(x$situations), "forecast"), " of one day, from ",
      count_of(nrow(x$estimates), "estimation")
    )
  )
}

#' @rdname market_backtest
#' @export
summary.market_backtest <- function(object, ...) {
  check_dots(...)
  settings <- object$settings
  all <- object$forecasts
  days <- first_level_rows(object)
  situations <- lapply(seq_along(situation_names) - 1L, function(bit) {
    bitwAnd(object$situations, 2L^bit) > 0L
  })
  names(situations) <- situation_names
  year <- as.POSIXlt(object$date)$year[match(days$date, object$date)] + 1900L
  losses <- quantile_losses(all, settings$lower_tail)
  structure(class = "summary.market_backtest", list(
    heading = market_backtest_heading(object),
    overall = list2DF(c(
      list(
        days = sum(!is.na(days$var)), log_score = mean(days$log_score, na.rm = TRUE),
        brier = mean(
          na.rm = TRUE,
          (days$p_limit_down - (days$hit < 0L))^2 + (days$p_limit_up - (days$hit > 0L))^2
        )
      ),
      by_level(
        list(quantile_loss = rowMeans(matrix(losses, length(settings$level)), TRUE)), settings$level
      )
    )),
    situations = calibration_by(object, c(list("all days" = TRUE), situations)),
    years = calibration_by(object, lapply(stats::setNames(nm = sort(unique(year))), `==`, year)),
    notes = status_note(days$status)
  ))
}

cluster_days <- 5L

# `groups` are named, and say which of the days each holds.
calibration_by <- function(backtest, groups) {
  all <- backtest$forecasts
  level <- backtest$settings$level
  first <- seq.int(1L, nrow(all), length(level))
  by_day <- function(values) matrix(values, ncol = length(level), byrow = TRUE)
  seen <- cbind(by_day(all$violation), all$hit[first] < 0L, all$hit[first] > 0L) + 0
  expected <- cbind(by_day(all$p_violation), all$p_limit_down[first], all$p_limit_up[first])
  cluster <- (match(all$date[first], backtest$date) - 1L) %/% cluster_days
  events <- c(paste0("VaR ", 100 * level, "%"), "limit-down", "limit-up")
  tables <- Map(names(groups), groups, f = function(group, held) {
    rows <- which(held & !is.na(all$var[first]))
    if (length(rows) == 0L) return(NULL)
    sums <- lapply(list(seen, expected), function(values) {
      rowsum(values[rows, , drop = FALSE], cluster[rows])
    })
    data.frame(group, event = events, days = length(rows), count_ratios(sums[[1L]], sums[[2L]]))
  })
  do.call(rbind, c(unname(tables), make.row.names = FALSE))
}

# A row of counts for each cluster. Their scatter says how many independent events the total is
# worth, and the interval is Poisson's for so many.
count_ratios <- function(seen, expected) {
  total <- colSums(seen)
  due <- colSums(expected)
  ratio <- ifelse(due > 0, total / due, NA)
  scatter <- colSums((seen - expected * rep(ratio, each = nrow(seen)))^2)
  together <- pmax(scatter / pmax(total, 1) * nrow(seen) / max(nrow(seen) - 1, 1), 1)
  end <- function(tail, more) stats::qgamma(tail, total / together + more) * together / due
  data.frame(seen = total, expected = due, ratio, lower = end(0.025, 0), upper = end(0.975, 1))
}

is_telling <- function(table) is_true(table$expected >= 1 | table$seen > 0)

print_ratios <- function(table) {
  shown <- function(ratio, digits) sprintf("%.*f", ifelse(is_true(ratio >= 10), 0L, digits), ratio)
  cells <- paste0(
    shown(table$ratio, 2L), " (", shown(table$lower, 1L), "-", shown(table$upper, 1L), ")"
  )
  cells[!is_telling(table)] <- "-"
  events <- unique(table$event)
  writeLines("Seen over expected, with 95% intervals")
  cells <- matrix(
    cells, ncol = length(events), byrow = TRUE, dimnames = list(unique(table$group), events)
  )
  print(cells, quote = FALSE, right = TRUE)
}

#' @export
print.summary.market_backtest <- function(x, ...) {
  writeLines(c(x$heading, ""))
  print(x$overall, digits = 4L, row.names = FALSE)
  writeLines("")
  print_ratios(rbind(x$situations, x$years))
  print_notes(x$notes)
  invisible(x)
}

#' @rdname market_backtest
#' @export
plot.market_backtest <- function(x, which = c("situations", "years"), ...) {
  settings <- plot_settings(...)
  if (!is.character(which) || length(which) == 0L || !all(which %in% c("situations", "years"))) {
    abort_argument("which", "among \"situations\", \"years\"", which)
  }
  draw_panels(ratio_panels(do.call(rbind, summary(x)[unique(which)])), settings)
  invisible(x)
}

# Ratios beyond this factor are drawn at it.
most_ratio <- 8

ratio_panels <- function(table) {
  lapply(split(table, factor(table$event, unique(table$event))), function(own) {
    shown <- function(ratio) {
      ifelse(is_telling(own), pmin(pmax(ratio, 1 / most_ratio), most_ratio), NA)
    }
    panel_rows(
      own$event[1L], own$group, shown(own$ratio), cbind(shown(own$lower), shown(own$upper)),
      x = most_ratio^c(-1, 1), log = "x", xlab = "seen over expected", longest = 24L,
      xticks = c("1/4" = 0.25, "1/2" = 0.5, "1" = 1, "2" = 2, "4" = 4),
      under = function() graphics::abline(v = 1, col = colours[["data"]])
    )
  })
}
