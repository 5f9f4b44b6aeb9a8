#' Join the returns of one share
#'
#' Puts later returns after earlier ones. Each day keeps the limits and ticks of its own rule, and
#' the last table's rule holds for forecasts.
#'
#' The tables must have the same `type` and `scale`, and follow one another without overlap. Tables
#' without dates are numbered on. For several shares, give [fit_many()] a list.
#'
#' @param ... Data frames of class `price_returns`, oldest first.
#' @param deparse.level,make.row.names,stringsAsFactors As for [rbind()]; they have no effect.
#' @return A data frame of class `price_returns`. A column that only some tables have is `NA` in the
#'   others.
#' @examples
#' rbind(
#'   price_returns(c(10, 11, 10.85), price_rule(percent = 10, tick = 0.01)),
#'   price_returns(c(10.85, 13.02), price_rule(percent = 20, tick = 0.01))
#' )
#' @method rbind price_returns
#' @export
# nolint start: object_name_linter.
rbind.price_returns <- function(..., deparse.level = 1, make.row.names, stringsAsFactors) {
  # nolint end
  tables <- lapply(Filter(length, list(...)), function(table) {
    as_returns_table(table) %||% abort(
      "join", "Returns can be joined only to other returns. Make them with price_returns(), or ",
      "turn each table into a plain one with as.data.frame()."
    )
  })
  Reduce(x = tables, function(old, new) {
    if (!is_calendar(old$date) && find_overlap(old$return, new$return)$certain) {
      abort("join", "Returns are joined without overlap, but these repeat the days before them.")
    }
    join_returns(old, new)
  })
}

# `new` may have no rows, and still tell of a dropped day.
join_returns <- function(old, new) {
  if (nrow(old) == 0L && length(attr(old, "state")$dropped$time) == 0L) return(new)
  if (nrow(new) == 0L && length(attr(new, "state")$dropped$time) == 0L) return(old)
  new <- following(old, check_joinable(old, new))
  dropped <- attr(new, "state")$dropped
  used <- c(new$period, dropped$period)
  merged <- merged_periods(attr(old, "periods"), attr(new, "periods"), used)
  new$period <- merged$index[new$period]
  if (!is.null(dropped)) dropped$period <- merged$index[dropped$period]

  column <- function(x, other, name) x[[name]] %||% other[[name]][rep(NA_integer_, nrow(x))]
  columns <- lapply(stats::setNames(nm = union(names(old), names(new))), function(name) {
    c(column(old, new, name), column(new, old, name))
  })
  columns$date <- as_times_of(old, c(as.numeric(old$date), as.numeric(new$date)))
  outside <- c(as.numeric(attr(old, "outside")), as.numeric(attr(new, "outside")))
  dropped <- joined_dropped(attr(old, "state")$dropped, dropped, columns$date)
  recipe <- attr(new, "recipe")
  new_price_returns(
    columns,
    type = attr(old, "type"), scale = attr(old, "scale"), periods = merged$periods,
    given_limits = attr(new, "given_limits"), outside = as_times_of(old, sort(unique(outside))),
    recipe = recipe,
    state = if (!is.null(recipe)) {
      span <- range(as.numeric(columns$date), dropped$time)
      list(span = span, opened = attr(old, "state")$opened, dropped = dropped)
    }
  )
}

check_joinable <- function(old, new) {
  if (!identical(return_unit(old), return_unit(new))) {
    abort("join", "Returns of different `type` or `scale` cannot be joined.")
  }
  if (nrow(old) > 0L && nrow(new) > 0L && anyNA(old$close) != anyNA(new$close)) {
    abort("join", "Returns made from prices cannot be joined to returns made without.")
  }
  if (is_calendar(old$date) != is_calendar(new$date)) {
    abort("join", "Returns with dates cannot be joined to returns without.")
  }
  new
}

# `new`, with times of the kind that `old` has, and after them.
following <- function(old, new) {
  last <- max(as.numeric(old$date), -Inf)
  retime <- identity
  if (inherits(old$date, "Date") && inherits(new$date, "POSIXct")) {
    retime <- function(time) day_number(as_times_of(new, time))
  } else if (inherits(old$date, "POSIXct") && inherits(new$date, "Date")) {
    retime <- function(time) last + 86400 * (time - day_number(as_times_of(old, last)))
  } else if (!is_calendar(old$date) && min(new$date, Inf) <= last) {
    retime <- function(time) time - new$date[1L] + last + 1
  }
  time <- retime(as.numeric(new$date))
  if (min(time, Inf) <= last) {
    abort(
      "join", "Returns are joined in order and without overlap, but those that begin on ",
      format(new$date[1L]), " come after those that end on ", format(old$date[nrow(old)]),
      ". For several shares, give fit_many() a list."
    )
  }
  moved <- new
  moved$date <- as_times_of(old, time)
  attr(moved, "outside") <- retime(as.numeric(attr(new, "outside")))
  if (!is.null(attr(new, "state"))) {
    attr(moved, "state")$dropped$time <- retime(attr(new, "state")$dropped$time)
  }
  moved
}

# Adds to the `old` periods those of the `new` that are `used` and not among them. `index` says
# where each of those is.
merged_periods <- function(old, new, used) {
  index <- rep(NA_integer_, length(new))
  for (at in sort(unique(used))) {
    index[at] <- Position(function(period) identical(period, new[[at]]), old, nomatch = 0L)
    if (index[at] == 0L) {
      old <- c(old, new[at])
      index[at] <- length(old)
    }
  }
  list(periods = old, index = index)
}

joined_dropped <- function(old, new, date) {
  if (is.null(old) || is.null(new)) return(old %||% new)
  dropped <- Map(c, old, new)
  kept <- which(!duplicated(dropped$time, fromLast = TRUE) & !dropped$time %in% as.numeric(date))
  lapply(dropped, `[`, kept[order(dropped$time[kept])])
}
