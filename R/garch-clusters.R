# Where the search for a clustered model starts, and what it reports.

# Parameters that come as a pair, for the lower and the upper side.
sided_kinds <- c("rate", "slope", "spill_mean", "spill_var")

# From broad shoulders to narrow piles: a rate, and the log of the density's rise across it.
cluster_kinds <- cbind(rate = c(0.15, 0.4, 0.75, 0.95, 0.995), rise = c(-4, -2, 0.5, 2.5, 4))

usual_reach <- function(x) {
  limits <- c(x$lower, x$upper)
  if (any(is.finite(limits))) stats::median(abs(limits[is.finite(limits)])) else 1
}

# A side that never has a limit has no cluster to estimate.
hold_absent_sides <- function(table, x, fixed) {
  absent <- c("_lower", "_upper")[c(all(is.infinite(x$lower)), all(is.infinite(x$upper)))]
  idle <- table$name %in% outer(sided_kinds, absent, paste0) & !table$name %in% names(fixed)
  c(fixed, stats::setNames(as.double(table$kind[idle] == "rate"), table$name[idle]))
}

# Each start has the same kind of cluster on both sides; the core then crosses what they lead to.
cluster_starts <- function(table, spec, given) {
  kinds <- cluster_kinds
  starts <- table$starts[, rep(min(2L, ncol(table$starts)), nrow(kinds)), drop = FALSE]
  polynomial <- spec$cluster == "polynomial"
  for (side in c("lower", "upper")) {
    rate <- paste0("rate_", side)
    slope <- paste0("slope_", side)
    if (!rate %in% names(given)) starts[rate, ] <- kinds[, "rate"]
    if (slope %in% names(given)) next
    width <- pmax(1 - starts[rate, ], 1e-4) * table$reach
    rise <- stats::approx(kinds, xout = starts[rate, ], rule = 2L)$y
    outward <- if (side == "lower" && !polynomial) -1 else 1
    starts[slope, ] <- outward * rise / if (polynomial) log1p(width) else width
  }
  starts
}

# A row for each summit, highest first. Those at nearly the same height and rates are one.
distinct_maxima <- function(values, names) {
  maxima <- matrix(values, ncol = length(names) + 1L, byrow = TRUE)
  colnames(maxima) <- c("log_likelihood", names)
  maxima <- maxima[is.finite(maxima[, 1L]), , drop = FALSE]
  place <- cbind(maxima[, 1L], 20 * maxima[, c("rate_lower", "rate_upper"), drop = FALSE])
  close <- as.matrix(stats::dist(place, "maximum")) < 0.5
  as.data.frame(maxima[rowSums(close & lower.tri(close)) == 0L, , drop = FALSE])
}

# The sizes of the lower and the upper limit that the slopes are stated for; 0 where there is none.
usual_limits <- function(x, spec) {
  vapply(c("lower", "upper"), USE.NAMES = FALSE, FUN.VALUE = 0, FUN = function(side) {
    sizes <- abs(limit_edge(x, spec, side, "outer"))
    sizes <- sizes[is.finite(sizes)]
    if (length(sizes)) stats::quantile(sizes, 0.5, type = 1L, names = FALSE) else 0
  })
}

holds_slopes <- function(fixed) any(startsWith(as.character(names(fixed)), "slope_"))

# A clustered fit from version 0.2.0 has slopes per unit of return, whatever the limit. `limits` has
# a column for each side, and is not evaluated for any other fit.
check_slope_limits <- function(fit, limits) {
  if (fit$spec$limits != "clustered" || !is.null(fit$spec$slope_limits)) return(invisible())
  own <- usual_limits(fit$data[seq_len(estimation_days(fit)), ], fit$spec)
  ratio <- abs(t(limits)) / own
  if (any(is.finite(ratio) & abs(log(ratio)) > log(1.2))) {
    warn(
      "other_limit", "This clustered fit was saved by an earlier version, whose slopes hold only ",
      "under the limit that they were fitted to. Under another, its chances of a limit day can be ",
      "far off. Run update(fit) to fit it again."
    )
  }
}
