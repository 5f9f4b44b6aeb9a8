#' Map between latent and observed returns
#'
#' Says what an observed return would have been without limits (the *latent* return), or the
#' reverse. Lin's (2015, section 3.5.2) mapping pairs the two returns that have the same rank in
#' their laws, or probability distributions. Their difference is the leftover that
#' `limit_garch(spillover = TRUE)` carries on.
#'
#' @param x Numeric vector of returns.
#' @param to String: `"latent"` if `x` was observed, or `"observed"` if it is latent.
#' @inheritParams dlimit
#' @param ... Further named arguments of [dlimit()]: the limits, `rate`, `slope` and `cluster`.
#' @param least Number: the least tail probability on the way to a latent return, without which a
#'   limit would map to infinity.
#' @return A numeric vector.
#' @template ref-lin
#' @examples
#' map_returns(c(0, 4, 4.9), "latent",
#'   sigma = 2.7, lower = -5, upper = 5, rate = c(0.8, 0.7), slope = c(-1, 1)
#' )
#' @export
map_returns <- function(x, to = c("latent", "observed"), mu = 0, sigma = 1, limits = "clustered",
                        dist = "norm", shape = NULL, ..., least = 1e-6, skew = NULL) {
  to_latent <- check_choice(to, c("latent", "observed")) == "latent"
  floor <- if (to_latent) log(check_number(least, above = 0, below = 0.5)) else -Inf
  in_law <- function(f, values, lower_tail, observed) {
    law <- c(
      list(values, mu, sigma, dist = dist, shape = shape, skew = skew),
      list(lower.tail = lower_tail, log.p = TRUE),
      if (observed) list(limits = limits, ...)
    )
    do.call(f, law)
  }
  # Each half is mapped through its own tail, which keeps its digits.
  tails <- lapply(c(TRUE, FALSE), function(lower_tail) in_law(plimit, x, lower_tail, to_latent))
  mapped <- Map(function(tail, lower_tail) {
    in_law(qlimit, pmax(tail, floor), lower_tail, !to_latent)
  }, tails, c(TRUE, FALSE))
  ifelse(tails[[1L]] < tails[[2L]], mapped[[1L]], mapped[[2L]])
}

#' Simulate returns whose leftover spills into the next day
#'
#' Draws series in which the *leftover*, the part of a move that a limit cuts off, arrives the next
#' day. Use them to see what that does to a model that ignores it.
#'
#' This is Lin's (2015, section 3.5.1) group mapping. A normal GARCH(1,1) return plus yesterday's
#' discounted leftover is seen as it is within the limits. Beyond one, it is replaced by a draw from
#' that side's exponential cluster, less the normal density. Each day's rates are those at which a
#' cluster holds exactly the latent mass beyond its edge.
#'
#' @param n Whole number of days.
#' @param omega,alpha1,beta1 Numbers: the latent GARCH's parameters, with `alpha1 + beta1` below 1.
#' @param lower,upper Numbers: the limits, below and above zero.
#' @param slope Positive number: the clusters' outward slope.
#' @param discount Number from 0 to 1: the share of a leftover that is carried on.
#' @param ... Unused, and refused.
#' @return A data frame with a row a day: `latent`, `wanted` (that plus the leftover), `return`,
#'   `sigma`, `rate_lower` and `rate_upper`.
#' @template ref-lin
#' @examples
#' days <- simulate_spillover(2000, discount = 0.8)
#' hist(days$return, 60)
#' @export
simulate_spillover <- function(n, omega = 0.1, alpha1 = 0.1, beta1 = 0.8, lower = -3, upper = 3,
                               slope = 1, discount = 1, ...) {
  check_dots(...)
  n <- check_count(n, max = max_observations)
  theta <- c(check_number(omega, above = 0), check_share(alpha1), check_share(beta1))
  check_number(alpha1 + beta1, below = 1)
  reach <- c(-check_number(lower, below = 0), check_number(upper, above = 0))
  check_number(slope, above = 0)
  check_share(discount)

  latent <- stats::rnorm(n)
  sigma <- numeric(n)
  variance <- omega / (1 - alpha1 - beta1)
  for (t in seq_len(n)) {
    sigma[t] <- sqrt(variance)
    latent[t] <- sigma[t] * latent[t]
    variance <- sum(theta * c(1, latent[t]^2, variance))
  }
  edges <- cbind(balanced_edge(sigma, reach[1L], slope), balanced_edge(sigma, reach[2L], slope))
  wanted <- seen <- latent
  leftover <- 0
  for (t in seq_len(n)) {
    seen[t] <- wanted[t] <- latent[t] + discount * leftover
    side <- 1L + (wanted[t] > 0)
    if (abs(wanted[t]) > reach[side]) {
      seen[t] <- sign(wanted[t]) * draw_excess(edges[t, side], reach[side], sigma[t], slope)
    }
    leftover <- wanted[t] - seen[t]
  }
  data.frame(
    latent, wanted,
    return = seen, sigma, rate_lower = edges[, 1L] / reach[1L], rate_upper = edges[, 2L] / reach[2L]
  )
}

# By bisection, the edge at which the cluster's mass equals the normal tail beyond it.
balanced_edge <- function(sigma, limit, slope) {
  too_heavy <- function(edge) {
    stats::dnorm(edge, sd = sigma, log = TRUE) + log(expm1(slope * (limit - edge)) / slope) >
      stats::pnorm(-edge, sd = sigma, log.p = TRUE)
  }
  if (!all(too_heavy(0))) {
    abort(
      "cluster_edges", "No cluster can hold the latent tail: widen the limits or raise `slope`."
    )
  }
  edge <- 0 * sigma
  for (step in limit / 2^(1:45)) edge <- edge + step * too_heavy(edge + step)
  edge
}

# From the cluster's density less the normal one, by rejection from the cluster's.
draw_excess <- function(edge, limit, sigma, slope) {
  repeat {
    depth <- log1p(stats::runif(1L) * expm1(slope * (limit - edge))) / slope
    normal_share <- exp((edge^2 - (edge + depth)^2) / (2 * sigma^2) - slope * depth)
    if (stats::runif(1L) > normal_share) return(edge + depth)
  }
}
