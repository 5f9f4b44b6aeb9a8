# Learns a market's states and its shared terms: see ?shared_terms.

terms_plan <- list(half_life = 750, size = 1e5, max_iterations = 200L, tolerance = 0.05)

# Each term's prior precision in a market with so many shares a day.
terms_precision <- function(width, table = built_in_terms()) 1 / table$sd^2 + table$firmness * width

# From the market's first so many `days`. The search begins at the weights `start`.
learn_terms <- function(shares, states, days, options, start = NULL, errors = FALSE,
                        table = built_in_terms(), plan = terms_plan) {
  precision <- terms_precision(mean(states["shares", seq_len(days) + 1L]), table)
  found <- core_market_terms(shares, states, options = options, c(plan, list(
    days = days, terms = core_terms(terms_with(start %||% table$market, table)),
    mean = table$market, precision = precision, errors = errors
  )))
  terms <- terms_with(found$weights, table)
  result <- list(terms = terms, converged = found$outcome == 0L)
  if (!errors) return(result)
  with_prior <- function(values) matrix(values, nrow(terms)) + diag(precision)
  result$precision <- with_prior(found$information)
  bread <- chol2inv(chol(result$precision))
  covariance <- bread %*% with_prior(found$daily_information) %*% bread
  dimnames(covariance) <- rep(list(term_names(terms)), 2L)
  c(result, list(covariance = covariance))
}

term_names <- function(terms) paste0(terms$part, ":", terms$feature)

# A listing is first forecast with the `usual` estimates, and its own would have seen those days and
# taken up their width. So they are learnt from as the days of a usual share.
with_usual_youth <- function(shares, usual) {
  unlist(recursive = FALSE, lapply(shares, function(share) {
    young <- which(share$series$age %in% seq_len(listing_days))
    if (!isTRUE(young[1L] == 1L)) return(list(share))
    list(
      c(share, unsampled = length(young)),
      core_share(share, series_rows(share$series, young), usual)
    )
  }))
}
