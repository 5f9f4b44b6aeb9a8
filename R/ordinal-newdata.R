# New trades, put on the scales and in the categories of an ordinal fit.

# The column and the logarithm from which trade_changes() makes `term`, or NULL.
trade_log <- function(term) {
  if (!grepl("^log_(duration|size)(_lag[0-9]+)?$", term)) return(NULL)
  list(column = sub("^log_", "", term), log = if (startsWith(term, "log_size")) log else log1p)
}

# The function that trade_changes() applied to make `term`, or NULL if `data` does not bear it out.
centred_log <- function(term, data) {
  rule <- trade_log(term)
  raw <- if (!is.null(rule)) data[[rule$column]]
  if (!is.numeric(raw) || !is.numeric(data[[term]])) return(NULL)
  centres <- suppressWarnings(rule$log(raw)) - data[[term]]
  known <- is.finite(centres)
  if (!any(known) || diff(range(centres[known])) > 1e-8) return(NULL)
  centre <- centres[known][1L]
  list(
    column = rule$column, known = known, range = range(raw[known]),
    apply = function(x) suppressWarnings(rule$log(x)) - centre
  )
}

# Each call of trade_changes() centres its logs on its own means, so they are made again with the
# fit's. One row cannot show that it was centred, so it takes `trust_one_row`.
recentre_logs <- function(fit, newdata, trust_one_row) {
  if (!is.data.frame(newdata) || nrow(newdata) == 0L) {
    abort_argument("newdata", "a data frame with a row for each trade", newdata)
  }
  newdata <- as.data.frame(check_length(newdata))
  for (term in names(fit$data)) {
    rule <- centred_log(term, fit$data)
    raw <- if (!is.null(rule)) newdata[[rule$column]]
    if (!is.numeric(raw)) next
    own <- centred_log(term, newdata)
    if (is.null(newdata[[term]])) {
      newdata[[term]] <- rule$apply(raw)
    } else if (!is.null(own) && (trust_one_row || nrow(newdata) > 1L)) {
      newdata[[term]][own$known] <- rule$apply(raw[own$known])
    }
  }
  newdata
}

regressor_names <- function(fit) unlist(lapply(fit$equations, function(e) all.vars(e$terms)))

# The `mean` and `vol` matrices of new rows.
ordinal_matrices <- function(fit, data) {
  absent <- setdiff(intersect(regressor_names(fit), names(fit$data)), names(data))
  if (length(absent)) abort("formula", "`newdata` needs the column `", absent[1L], "`.")
  Map(function(equation, drop_intercept) {
    frame <- ordinal_frame(equation$terms, data, equation$levels, "newdata")
    types <- attr(equation$terms, "dataClasses")[names(frame)]
    changed <- names(frame)[types %in% "numeric" & !vapply(frame, is.numeric, NA)]
    if (length(changed)) {
      abort_argument(paste0("newdata$", changed[1L]), "numeric", frame[[changed[1L]]])
    }
    matrix <- stats::model.matrix(equation$terms, frame, contrasts.arg = equation$contrasts)
    plain_matrix(matrix, drop_intercept)
  }, fit$equations, c(FALSE, TRUE))
}

# The `rows` of `newdata` after the fit's trades: their `data` as given, `y`, `x` and `z`.
new_trades <- function(fit, newdata) {
  centred <- recentre_logs(fit, newdata, trust_one_row = TRUE)
  y <- new_response(fit, centred)
  rows <- which(seq_along(y) > count_held_trades(fit, centred[["time"]], y))
  if (length(rows) == 0L) {
    abort(
      "no_new_trades", "`newdata` has no trade after the fit's last. Leave it out to use the ",
      "fit's own trades."
    )
  }
  design <- lapply(ordinal_matrices(fit, centred), function(matrix) matrix[rows, , drop = FALSE])
  list(
    data = as.data.frame(newdata)[rows, , drop = FALSE], rows = rows, y = y[rows], x = design$mean,
    z = design$vol
  )
}

# The categories counted from 1, or NA throughout if `newdata` has no response.
new_response <- function(fit, newdata) {
  alone <- stats::as.formula(call("~", fit$formula[[2L]]), environment(fit$formula))
  if (!all(all.vars(alone) %in% names(newdata))) return(rep(NA_integer_, nrow(newdata)))
  response <- ordinal_frame(alone, newdata, name = "newdata")[[1L]]
  y <- match(as.character(response), fit$levels)
  if (anyNA(y) || (is.factor(response) && !identical(levels(response), fit$levels))) {
    abort(
      "response", "The response in `newdata` has the categories ",
      enumerate(levels(as.factor(response)), 9L), ", and the fit has ", enumerate(fit$levels, 9L),
      ". Make both with the same `max_ticks`."
    )
  }
  y
}

# How many leading rows of the new trades the fit has seen. Times of day come round again, so
# trades that have no date are placed by their times and responses together.
count_held_trades <- function(fit, time, y) {
  old <- list(time = fit$data[["time"]], y = fit$model$y)
  timed <- function(x) (is.numeric(x) || is_calendar(x)) && !anyNA(x)
  alike <- timed(old$time) && timed(time) && identical(oldClass(old$time), oldClass(time))
  dated <- alike && is_calendar(time)
  if (dated && is.unsorted(time)) abort("time", "`newdata` must be in order of `time`.")
  last <- old$time[length(old$y)]
  if (if (alike) time[1L] >= last && !is.unsorted(time) else anyNA(y)) return(0L)
  trades <- complex(
    real = if (alike) as.double(c(old$time, time)) else 0,
    imaginary = if (anyNA(y)) 0 else c(old$y, y)
  )
  trades <- match(trades, trades)
  before <- trades[seq_along(old$y)]
  now <- trades[-seq_along(old$y)]
  held <- if (dated) {
    min(sum(time < last) + sum(old$time == last), sum(time <= last))
  } else {
    found <- find_overlap(before, now, slacks = 0)
    found$at * found$certain
  }
  at <- seq_along(now) + length(before) - held
  seen <- at >= 1L & at <= length(before)
  if (all(now[seen] == before[at[seen]])) return(held)
  abort(
    "time", "`newdata` starts before the fit's last trade", if (alike) paste(", at", format(last)),
    ", but does not repeat the fit's trades up to it. Give only later trades of the same security."
  )
}
