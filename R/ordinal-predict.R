#' Forecast and simulate ordinal responses
#'
#' `predict()` gives the probabilities of the categories for the trades that follow the sample. It
#' starts from the last trade's volatility, and averages over the posterior and the volatility's
#' future path. `simulate()` draws new series with the sample's regressors, each from its own draw
#' of the parameters and a new volatility path.
#'
#' A regressor named `previous` is the category before, counted from 1, and is fed back. `predict()`
#' starts it from the sample's last category and sums over what it may be later, except where
#' `newdata` gives a value. `simulate()` keeps the observed value only where it is not the response
#' of the row before, as at the start of a day.
#'
#' @param object A fit from [ordinal_sv()].
#' @param newdata A data frame with the regressors of the next trades, in order. `duration` and
#'   `size`, in seconds and shares, may stand for `log_duration` and `log_size`, and likewise for
#'   their lags. Logs from another call of [trade_changes()] are centred again on the fit's means,
#'   if there are two rows or more. With `NULL`, the regressors are at their sample means.
#' @param n_ahead A whole number of trades, if there is no `newdata`. At most 100,000 are forecast.
#' @param nsim A whole number of series, up to a million and the limit on memory in
#'   [limitvol_bayes].
#' @param seed A whole number for [set.seed()], or `NULL`.
#' @param ... Must be empty.
#' @return `predict()` gives a matrix with a row for each trade and a column for each category.
#'   `simulate()` gives a data frame with an ordered factor for each series.
#' @seealso [filter_trades()] forecasts each trade from the observed ones before it.
#' @export
predict.ordinal_sv <- function(object, newdata = NULL, n_ahead = 1, ...) {
  check_dots(...)
  model <- object$model
  if (is.null(newdata)) {
    rows <- rep(1L, check_count(n_ahead, max = max_steps))
    designs <- lapply(lagged_designs(object, object$data), lapply, function(matrix) {
      t(colMeans(matrix))[rows, , drop = FALSE]
    })
    given <- rep(NA, length(rows))
  } else {
    if (!missing(n_ahead)) abort("argument", "Give `newdata` or `n_ahead`, not both.")
    check_count(NROW(newdata), 0L, max_steps, name = "nrow(newdata)")
    newdata <- ordinal_newdata(object, newdata)
    designs <- lagged_designs(object, newdata)
    given <- newdata[["previous"]]
  }

  # Each draw is used several times, since the state's innovations add noise of their own.
  draws <- draws_matrix(object)
  used <- round(seq(1, nrow(draws), length.out = 8000L))
  block <- ordinal_parameters(seq_len(ncol(draws)), model)
  column <- function(index) draws[used, index, drop = FALSE]
  beta <- column(block$beta)
  alpha <- column(block$alpha)
  cutpoints <- cbind(-Inf, 0, column(block$cutpoints[3:model$categories]), Inf)
  shape <- if (model$dist == "std") c(column(block$shape)) else Inf
  stochastic <- is_stochastic(model)
  normals <- stats::qnorm(stats::ppoints(length(used)))

  state <- object$last_state[used]
  certain <- function(category) outer(used * 0, seq_len(model$categories) == category, "+")
  chances <- certain(model$y[length(model$y)])
  result <- matrix(0, length(given), model$categories)
  for (step in seq_along(given)) {
    if (stochastic) state <- c(column(block$phi) * state + column(block$sigma) * sample(normals))
    before <- if (is.na(given[step])) chances else certain(given[step])
    if (length(designs) == 1L) before <- certain(1L)
    chances <- 0
    for (k in which(colSums(before) > 0)) {
      log_variance <- model$prior$vol_intercept + c(alpha %*% designs[[k]]$vol[step, ]) + state
      mean <- c(beta %*% designs[[k]]$mean[step, ])
      below <- stats::pt((cutpoints - mean) * exp(-log_variance / 2), shape)
      chances <- chances + before[, k] * (below[, -1L] - below[, -ncol(below)])
    }
    result[step, ] <- colMeans(chances)
  }
  structure(result, dimnames = list(step = seq_along(given), category = object$levels))
}

max_steps <- 100000L
max_series <- 1000000L

ordinal_newdata <- function(fit, newdata) {
  newdata <- recentre_logs(fit, newdata, trust_one_row = FALSE)
  previous <- newdata$previous <- newdata[["previous"]] %||% NA
  if (feeds_back(fit) && !all(is.na(previous) | previous %in% seq_along(fit$levels))) {
    abort_argument("newdata$previous", paste("NA or from 1 to", length(fit$levels)), previous)
  }
  newdata
}

feeds_back <- function(fit) {
  previous <- fit$data[["previous"]]
  "previous" %in% regressor_names(fit) && is.numeric(previous) &&
    all(previous %in% seq_along(fit$levels))
}

# Both design matrices for each value of `previous`, or once if it is not fed back.
lagged_designs <- function(fit, data) {
  if (!feeds_back(fit)) return(list(ordinal_matrices(fit, data)))
  terms <- ncol(fit$model$x) + ncol(fit$model$z)
  check_memory(8 * terms * nrow(data) * length(fit$levels), "The regressors", "Give fewer trades")
  lapply(seq_along(fit$levels), function(k) ordinal_matrices(fit, replace(data, "previous", k)))
}

# One series of categories. `previous` is NA wherever the response before is to be fed back.
draw_ordinal <- function(designs, previous, at, vol_intercept) {
  count <- length(previous)
  state <- c(stats::filter(at$sigma * stats::rnorm(count), at$phi, "recursive"))
  error <- stats::rt(count, at$shape) * exp((vol_intercept + state) / 2)
  outcomes <- vapply(designs, function(design) {
    findInterval(design$mean %*% at$beta + exp(design$vol %*% at$alpha / 2) * error, at$cutpoints)
  }, integer(count))
  if (length(designs) == 1L) return(c(outcomes))
  y <- integer(count)
  for (t in seq_len(count)) y[t] <- outcomes[t, if (is.na(previous[t])) y[t - 1L] else previous[t]]
  y
}

replicate_ordinal <- function(fit, nsim, digest) {
  model <- fit$model
  designs <- lagged_designs(fit, fit$data)
  previous <- if (feeds_back(fit)) fit$data$previous else model$y
  previous[previous == c(0L, model$y[-length(model$y)])] <- NA
  draws <- draws_matrix(fit)
  lapply(sample.int(nrow(draws), nsim, replace = TRUE), function(draw) {
    at <- ordinal_parameters(draws[draw, ], model)
    digest(draw_ordinal(designs, previous, at, model$prior$vol_intercept))
  })
}

#' @rdname predict.ordinal_sv
#' @importFrom stats simulate
#' @export
simulate.ordinal_sv <- function(object, nsim = 1, seed = NULL, ...) {
  check_dots(...)
  as_response <- function(y) structure(y, levels = object$levels, class = c("ordered", "factor"))
  nsim <- check_count(nsim, max = max_series)
  check_memory(4 * nsim * stats::nobs(object), "The simulated series", "Lower `nsim`")
  series <- with_seed(seed, replicate_ordinal(object, nsim, as_response))
  list2DF(stats::setNames(series, paste0("sim_", seq_along(series))))
}
