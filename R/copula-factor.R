# The law of the factor that all shares have in common.

# News piles up over weekends and holidays, and more of it is common to all shares. A portfolio
# that was saved without `gap` has no such effect.
gap_stretch <- function(copula, gaps) exp((copula$gap %||% 0) * gaps)

factor_law <- function(copula) core_factor_law(copula$shape[1L], copula$shape[2L])

draw_factor <- function(law, count) {
  part <- sample.int(length(law$weight), count, replace = TRUE, prob = law$weight)
  stats::rnorm(count, law$mean[part], sqrt(law$variance[part]))
}

factor_quantiles <- function(law, probabilities) {
  x <- sinh(seq(-5, 5, by = 0.002))
  below <- stats::pnorm(outer(-law$mean, x, `+`) / sqrt(law$variance))
  stats::approx(colSums(law$weight * below), x, probabilities, rule = 2L, ties = "ordered")$y
}
