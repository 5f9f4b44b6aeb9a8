#' What is usual in a market
#'
#' The prior of [limit_vol()]: where each parameter lies across a market's shares, and how much it
#' varies between them. With no `series` this gives the built-in one, learnt from 120 Chinese,
#' Korean and Taiwanese shares. Learn your own for a market that behaves otherwise; some dozens of
#' series with a few years each are enough.
#'
#' Each round fits every series under the prior so far, and then sets each transformed parameter's
#' mean and variance to explain those fits best, allowing for their errors (empirical Bayes).
#' `start` counts as one more series, so a parameter of which the market says nothing stays as it
#' was. The work runs on the threads or the future plan, as in [fit_many()]. A backtest is honest
#' only if the prior has not seen its days.
#'
#' @param series Optional: many series, as for [fit_many()].
#' @param ... For `plot()`, a [title, axis labels or ranges][plot.limit_garch], and for `print()`
#'   unused. Otherwise refused; the arguments after it must be named.
#' @inheritParams fit_many
#' @param start The `market_prior` to begin from; by default the built-in one.
#' @param rounds Whole number of rounds, each of which reads and fits every series.
#' @param x A `market_prior`.
#' @param digits Whole number of significant digits.
#' @return A list of class `market_prior`, which can be kept with [saveRDS()]. It has the
#'   transformed parameters' `mean` and `sd`, and the number of `series` behind them, and the
#'   [shared terms][shared_terms] of a share alone, which stay those of `start`. `print()`
#'   shows each parameter's centre and central 90%, and `plot()` sets them beside the built-in
#'   prior's.
#' @examples
#' market_prior()
#'
#' x <- simulated_returns(ranges = TRUE)
#' own <- market_prior(split(x, rep(1:5, each = 500)), rounds = 1)
#' plot(own)
#' limit_vol(x, prior = own)
#' @export
market_prior <- function(series = NULL, ..., rule = NULL, by = NULL, read = read_prices,
                         prepare = price_returns, start = NULL, rounds = 3,
                         threads = getOption("limitvol.threads", 2L)) {
  check_dots(...)
  if (is.null(series)) {
    if (nargs() > !missing(series)) abort("argument", "Give the `series` to learn a prior from.")
    return(built_in_prior())
  }
  prior <- start <- check_class(
    start %||% built_in_prior(), "market_prior", "a market_prior()", "start"
  )
  rounds <- check_count(rounds, max = 100L)
  for (round in seq_len(rounds)) {
    table <- suppressWarnings(classes = if (round < rounds) "limitvol_warning_series", fit_many(
      series, fit_without_days,
      prior = prior, rule = rule, by = by, read = read, prepare = prepare, keep = TRUE,
      threads = threads
    ))
    fits <- Filter(function(fit) isTRUE(fit$converged), table$result)
    if (length(fits) < 2L) {
      abort(
        "too_short", "A prior needs at least two series that can be fitted, but has ", length(fits),
        ". ", stats::na.omit(table$message)[1L][length(fits) < nrow(table)]
      )
    }
    prior <- pooled_prior(fits, prior, start)
  }
  prior
}

new_market_prior <- function(mean, sd, series, terms) {
  names(mean) <- names(sd) <- vol_parameters()$name
  structure(
    list(format_version = format_version, mean = mean, sd = sd, series = series, terms = terms),
    class = "market_prior"
  )
}

built_in_prior <- function() {
  once("prior", {
    table <- shipped_table("market_prior.csv", comment = "#")
    table <- table[match(vol_parameters()$name, table$name), ]
    new_market_prior(table$mean, table$sd, table$series[1L], lone_terms())
  })
}

# So that a whole market's fits take little memory.
fit_without_days <- function(x, prior) {
  fit <- limit_vol(x, prior, terms = FALSE)
  fit[c("mean", "sigma", "scale", "covariance", "jacobian", "prior")] <- NULL
  fit$data <- last_rows(fit$data, 1L)
  fit
}

# Each fit's likelihood is taken to be normal, with its information and with `pull`, that times its
# maximum. The mean is then generalised least squares, and the variances take steps of the EM
# method.
pooled_prior <- function(fits, used, start) {
  likelihoods <- lapply(fits, function(fit) {
    mode <- core_vol_link(fit$coefficients, FALSE)$raw
    pull <- drop(fit$information %*% mode) + (mode - used$mean) / used$sd^2
    list(information = fit$information, pull = pull)
  })
  variance <- used$sd^2
  for (step in 1:5) {
    precision <- diag(1 / variance)
    posteriors <- lapply(likelihoods, function(one) chol2inv(chol(one$information + precision)))
    pulled <- mapply(function(one, posterior) posterior %*% one$pull, likelihoods, posteriors)
    weight <- length(fits) * precision - precision %*% Reduce(`+`, posteriors) %*% precision
    mean <- solve(
      weight + diag(1 / start$sd^2), rowSums(pulled) / variance + start$mean / start$sd^2
    )
    gaps <- pulled - mean +
      vapply(posteriors, function(posterior) drop(posterior %*% (mean / variance)), mean)
    variance <- (rowSums(gaps^2 + vapply(posteriors, diag, mean)) + start$sd^2) / (length(fits) + 1)
  }
  table <- vol_parameters()
  ends <- lapply(table[c("lower", "upper")], function(end) core_vol_link(end, FALSE)$raw)
  mean <- pmin(pmax(mean, ends$lower), ends$upper)
  new_market_prior(mean, sqrt(variance), length(fits), start$terms)
}

prior_band <- stats::qnorm(c(0.05, 0.5, 0.95))

#' @rdname market_prior
#' @export
print.market_prior <- function(x, digits = 3L, ...) {
  writeLines(
    c(paste("The prior of limit_vol(), learnt from", count_of(x$series, "series", "series")), "")
  )
  ends <- vapply(prior_band, function(z) core_vol_link(x$mean + z * x$sd, TRUE)$value, x$mean)
  dimnames(ends) <- list(names(x$mean), c("5%", "centre", "95%"))
  print(formatC(ends, digits = digits, format = "fg"), quote = FALSE, right = TRUE)
  invisible(x)
}

#' @rdname market_prior
#' @export
plot.market_prior <- function(x, ...) {
  usual <- built_in_prior()
  ends <- (x$mean + outer(x$sd, prior_band) - usual$mean) / usual$sd
  draw_panels(settings = plot_settings(...), list(panel_rows(
    "Central 90%, over the built-in prior's", names(x$mean), ends[, 2L], ends[, -2L],
    x = c(ends, prior_band), xlab = "deviations of the built-in prior", under = function() {
      top <- nrow(ends) + 2
      graphics::rect(prior_band[1L], -1, prior_band[3L], top, col = "grey90", border = NA)
    }
  )))
  invisible(x)
}
