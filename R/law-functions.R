#' The distribution of a return under limits
#'
#' Gives the chance of a limit day, a quantile, random draws or moments for values that you choose,
#' without a fit, in the manner of [dnorm()] and its kin. The *latent* return, the one that there
#' would be without limits, has mean `mu` and standard deviation `sigma`. Its *law*, or probability
#' distribution, is `dist`.
#'
#' Censoring puts all that lies beyond a limit on the limit, and `dlimit()` gives that mass there.
#' Truncation removes it and rescales the rest. Tails are computed in logs, so they do not
#' underflow.
#'
#' Clustering (Lin, 2015) lets returns pile up near a limit as well as on it. A cluster reaches from
#' its edge, `mu + rate * (limit - mu)`, to the limit. There the density is its value at the edge
#' times `exp(slope * (x - edge))`, or `(1 + abs(x - edge))^slope` if polynomial, and the whole is
#' rescaled. So an exponential pile has a negative slope at the lower limit and a positive one at
#' the upper. The polynomial form depends on the units, and is meant for percent. Rates of 1 give
#' the truncated law, and a side with no limit has no cluster.
#'
#' @param x,q Numeric vector of returns.
#' @param p Numeric vector of probabilities.
#' @param n Whole number of draws, up to 50 million.
#' @param mu,sigma Numeric vectors: the latent mean and the positive latent standard deviation.
#' @param lower,upper Numeric vectors: the limits, infinite where there is none.
#' @param limits String: `"censored"`, `"truncated"`, `"clustered"` or `"none"`.
#' @param dist String: the latent law, with mean 0 and variance 1. The symmetric ones are `"norm"`,
#'   `"std"` (Student t), `"ged"` and `"laplace"`. `"snorm"`, `"sstd"` and `"sged"` are the first
#'   three, skewed by Fernandez and Steel's (1998) method.
#' @param skew Number from 0.01 to 100, for a skewed law: the half above the mode is stretched by it
#'   and the half below is shrunk. So 1 is symmetric, and less leans to losses, as in rugarch.
#' @param shape Number: the t's degrees of freedom, above 2, or the GED's exponent (2 is the
#'   normal law and 1 is Laplace's).
#' @param rate,slope Numeric pairs (lower, upper), for clustered limits. A rate is at most 1, and
#'   may be negative while the edges stay in order. One rate serves both sides.
#' @param cluster String: `"exponential"` or `"polynomial"`.
#' @param log,log.p Logical: whether densities or probabilities are logs.
#' @param lower.tail Logical: whether probabilities are `P(X <= x)` rather than `P(X > x)`.
#' @param ... Unused, and refused. The arguments after it must be named.
#' @return A numeric vector. `limit_moments()` gives a data frame with the observed return's
#'   `mean`, `variance`, `skewness` and `kurtosis` (3 for the normal law); `normaliser`, by which
#'   the latent density is divided (Lin's Omega); and `centre`, the probability between the clusters
#'   (her pm) or strictly between the limits. A
#'   moment that does not exist is infinite or `NaN`.
#' @template ref-lin
#' @references Fernandez, C. and Steel, M. F. J. (1998). On Bayesian modeling of fat tails and
#'   skewness. *Journal of the American Statistical Association*, 93, 359-371.
#' @examples
#' # The chance of limit-down, and the 1% quantile
#' dlimit(-10, sigma = 4, lower = -10, upper = 10, dist = "std", shape = 4)
#' qlimit(0.01, sigma = 4, lower = -10, upper = 10, dist = "std", shape = 4)
#'
#' limit_moments(sigma = 1:4, lower = -5, upper = 5, limits = "truncated")
#' @export
dlimit <- function(x, mu = 0, sigma = 1, lower = -Inf, upper = Inf, limits = "censored",
                   dist = "norm", shape = NULL, rate = NULL, slope = NULL,
                   cluster = "exponential", ..., log = FALSE, skew = NULL) {
  check_dots(...)
  law <- checked_law(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster)
  density <- core_log_density(law, recycle_for(x, law))
  if (check_flag(log)) density else exp(density)
}

# nolint start: object_name_linter. These are R's usual names.
#' @rdname dlimit
#' @export
plimit <- function(q, mu = 0, sigma = 1, lower = -Inf, upper = Inf, limits = "censored",
                   dist = "norm", shape = NULL, rate = NULL, slope = NULL,
                   cluster = "exponential", ..., lower.tail = TRUE, log.p = FALSE, skew = NULL) {
  check_dots(...)
  law <- checked_law(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster)
  probability <- core_log_probability(law, recycle_for(q, law), check_flag(lower.tail))
  if (check_flag(log.p)) probability else exp(probability)
}

#' @rdname dlimit
#' @export
qlimit <- function(p, mu = 0, sigma = 1, lower = -Inf, upper = Inf, limits = "censored",
                   dist = "norm", shape = NULL, rate = NULL, slope = NULL,
                   cluster = "exponential", ..., lower.tail = TRUE, log.p = FALSE, skew = NULL) {
  check_dots(...)
  law <- checked_law(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster)
  values <- recycle_for(p, law)
  if (any(if (check_flag(log.p)) values > 0 else values < 0 | values > 1, na.rm = TRUE)) {
    abort_argument("p", if (log.p) "logs of probabilities" else "probabilities", p)
  }
  core_quantile(law, if (log.p) values else log(values), check_flag(lower.tail))
}
# nolint end

#' @rdname dlimit
#' @export
rlimit <- function(n, mu = 0, sigma = 1, lower = -Inf, upper = Inf, limits = "censored",
                   dist = "norm", shape = NULL, rate = NULL, slope = NULL,
                   cluster = "exponential", ..., skew = NULL) {
  check_dots(...)
  law <- checked_law(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster)
  core_draw(law, check_count(n, min = 0L, max = max_simulated_days), task_options(1L))
}

#' @rdname dlimit
#' @export
limit_moments <- function(mu = 0, sigma = 1, lower = -Inf, upper = Inf, limits = "censored",
                          dist = "norm", shape = NULL, rate = NULL, slope = NULL,
                          cluster = "exponential", ..., skew = NULL) {
  check_dots(...)
  law <- checked_law(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster)
  everything <- recycle_for(-Inf, law)
  anchor <- core_quantile(law, recycle_for(log(0.5), law), TRUE)
  mean <- anchor + core_moments(law, everything, Inf, anchor)[, 2L]
  central <- core_moments(law, everything, Inf, mean)
  masses <- core_normalisers(law, length(everything))
  data.frame(
    mean = mean, variance = central[, 3L],
    skewness = central[, 4L] / central[, 3L]^1.5, kurtosis = central[, 5L] / central[, 3L]^2,
    normaliser = masses[, 1L], centre = masses[, 2L]
  )
}

treatment_codes <- c(censored = 1L, truncated = 2L, clustered = 3L, none = 0L)

cluster_forms <- c("exponential", "polynomial")

core_law <- function(mu, sigma, lower, upper, limits, dist, parameters, rate, slope, cluster,
                     slope_limits = NULL) {
  clustered <- limits == "clustered"
  list(
    slope_limits = slope_limits %||% c(0, 0),
    rate = if (clustered) rep_len(as.double(rate), 2L) else c(1, 1),
    slope = if (clustered) as.double(slope) else c(0, 0), polynomial = cluster == "polynomial",
    number = parts()$laws[[dist]]$number, parameters = as.double(parameters),
    treatment = treatment_codes[[limits]],
    mu = as.double(mu), sigma = as.double(sigma), lower = as.double(lower), upper = as.double(upper)
  )
}

checked_law <- function(mu, sigma, lower, upper, limits, dist, shape, skew, rate, slope, cluster) {
  limits <- check_choice(limits, names(treatment_codes))
  check_clusters(limits, rate, slope)
  dist <- check_law(dist)
  parameters <- check_law_values(dist, list(shape = shape, skew = skew))
  lower <- check_limit_returns(lower, max(1L, length(lower)), -Inf, "lower")
  upper <- check_limit_returns(upper, max(1L, length(upper)), Inf, "upper")
  check_limit_order(lower, upper, NULL)
  law <- core_law(
    check_number(mu, size = NULL), check_number(sigma, above = 0, size = NULL), lower, upper,
    limits, dist, parameters, rate, slope, check_choice(cluster, cluster_forms)
  )
  if (limits == "clustered" && anyNA(core_normalisers(law, law_count(law)))) {
    abort(
      "cluster_edges", "The cluster edges, mu + rate * (limit - mu), must lie within the limits, ",
      "with the lower one first. Check `rate`, and that `mu` is between the limits."
    )
  }
  law
}

# The law's parameters in its own order. `given` has a value or NULL for any that a law may have.
check_law_values <- function(dist, given) {
  declared <- parts()$laws[[dist]]$parameters
  for (name in setdiff(names(Filter(Negate(is.null), given)), names(declared))) {
    owners <- names(Filter(function(law) name %in% law$names, parts()$laws))
    abort("argument", "`", name, "` is only for `dist` ", toString(dQuote(owners, FALSE)), ".")
  }
  vapply(declared, function(facts) {
    check_number(given[[facts$name]], facts$possible[1L], facts$possible[2L], name = facts$name)
  }, 0)
}

check_clusters <- function(limits, rate, slope) {
  if (limits == "clustered") {
    check_number(rate, size = 1:2)
    check_number(slope, size = 2L)
  } else if (!is.null(rate) || !is.null(slope)) {
    abort("argument", "`rate` and `slope` are only for `limits = \"clustered\"`.")
  }
}

law_count <- function(law) max(lengths(law[c("mu", "sigma", "lower", "upper")]))

recycle_for <- function(x, law, name = deparse(substitute(x))) {
  if (!is.numeric(x) && !all(is.na(x))) abort_argument(name, "numeric", x)
  if (length(x) == 0L) return(numeric())
  rep_len(as.double(x), max(length(x), law_count(law)))
}

max_simulated_days <- 5e7
