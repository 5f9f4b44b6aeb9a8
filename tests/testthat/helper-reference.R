# Plain R versions of the laws and the models, sharing no code with the package.

shapes <- list(norm = NULL, std = 4.3, ged = 1.4, laplace = NULL)

ged_width <- function(shape) sqrt(gamma(1 / shape) / gamma(3 / shape))

plain_density <- function(z, dist, shape) {
  switch(dist,
    norm = dnorm(z),
    std = dt(z * sqrt(shape / (shape - 2)), shape) * sqrt(shape / (shape - 2)),
    ged = shape * exp(-abs(z / ged_width(shape))^shape) / (2 * ged_width(shape) * gamma(1 / shape)),
    laplace = exp(-sqrt(2) * abs(z)) / sqrt(2)
  )
}

plain_log_tail <- function(z, dist, shape) {
  if (dist == "norm") return(pnorm(-z, log.p = TRUE))
  if (dist == "std") return(pt(-z * sqrt(shape / (shape - 2)), shape, log.p = TRUE))
  if (dist == "laplace") shape <- 1
  far <- pgamma(abs(z / ged_width(shape))^shape, 1 / shape, lower.tail = FALSE, log.p = TRUE)
  ifelse(z > 0, far - log(2), log1p(-exp(far) / 2))
}

plain_mass <- function(from, to, dist, shape) {
  tail <- function(z) exp(plain_log_tail(z, dist, shape))
  ifelse(from > 0, tail(from) - tail(to), tail(-to) - tail(-from))
}

plain_filter <- function(y, theta, variance, dist, xreg = 0 * y, vreg = 0 * y) {
  get <- function(pattern) unname(theta[grepl(pattern, names(theta))])
  past <- function(x, t, weights, before) c(rep(before, 5), x)[t + 5 - seq_along(weights)]
  e <- h <- numeric(length(y))
  for (t in seq_along(y)) {
    e[t] <- y[t] - get("^mu") - sum(get("^ar") * past(y, t, get("^ar"), mean(y))) -
      sum(get("^ma") * past(e, t, get("^ma"), 0)) - sum(get("^xreg") * xreg[t])
  }
  alpha <- get("^alpha")
  beta <- get("^beta")
  gamma <- get("^gamma")
  start <- mean(e^2)
  absolute <- function(z) 2 * z * plain_density(z, dist, get("shape"))
  mean_absolute <- integrate(absolute, 0, Inf, rel.tol = 1e-12)$value
  for (t in seq_along(y)) {
    u <- past(e, t, alpha, NA)
    s <- sqrt(past(h, t, alpha, start))
    news <- switch(variance,
      garch = ifelse(is.na(u), alpha * start, alpha * u^2),
      gjr = ifelse(is.na(u), (alpha + gamma / 2) * start, (alpha + gamma * (u < 0)) * u^2),
      ngarch = alpha * ifelse(is.na(u), (1 + gamma^2) * start, (u - gamma * s)^2),
      egarch = ifelse(is.na(u), 0, alpha * (abs(u / s) - mean_absolute) + gamma * u / s)
    )
    level <- get("omega") + sum(get("^vol_") * vreg[t]) + sum(news)
    old <- past(h, t, beta, start)
    h[t] <- if (variance == "egarch") exp(level + sum(beta * log(old))) else level + sum(beta * old)
  }
  list(mean = y - e, sigma = sqrt(h))
}

plain_log_likelihood <- function(x, path, limits, dist, shape, likelihood) {
  z <- function(values) (values - path$mean) / path$sigma
  mass <- function(from, to) plain_mass(z(from), z(to), dist, shape)
  interval <- likelihood == "interval"
  low <- if (interval) x$cell_lower else x$return
  high <- if (interval) x$cell_upper else x$return
  p <- if (interval) mass(low, high) else plain_density(z(x$return), dist, shape) / path$sigma
  if (limits == "censored") {
    p <- ifelse(x$hit < 0, mass(-Inf, high), ifelse(x$hit > 0, mass(low, Inf), p))
  }
  if (limits == "truncated") {
    p <- p / if (interval) mass(x$lower_outer, x$upper_outer) else mass(x$lower, x$upper)
  }
  sum(log(p))
}

# A simulated share with a 5% limit, whose tick is a sizeable part of a day's move.
limited_share <- function(days, seed, shocks = rnorm) {
  set.seed(seed)
  z <- shocks(days)
  cents <- c(2000, numeric(days))
  h <- 5
  for (t in seq_len(days)) {
    limits <- (cents[t] * c(95, 105) + 50) %/% 100
    cents[t + 1] <- min(max(round(cents[t] * exp(sqrt(h) * z[t] / 100)), limits[1]), limits[2])
    h <- 0.5 + 0.12 * (100 * log(cents[t + 1] / cents[t]))^2 + 0.8 * h
  }
  prices <- data.frame(date = as.Date("2020-01-01") + 0:days, close = cents / 100)
  price_returns(prices, price_rule(percent = 5, tick = 0.01))
}

expect_close <- function(actual, expected, relative) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lt(max(abs(unname(actual) / expected - 1)), relative)
}

expect_cause <- function(code, cause, text = NULL) {
  testthat::expect_error(code, text, class = paste0("limitvol_error_", cause))
}

differences <- function(f, theta) {
  sapply(seq_along(theta), function(k) {
    step <- replace(0 * theta, k, 1e-6)
    (f(theta + step) - f(theta - step)) / 2e-6
  })
}

expect_derivatives <- function(fit) {
  at <- function(theta) {
    core_garch_scores(core_model(fit$spec), observations(fit$data, fit$spec), theta)
  }
  found <- at(coef(fit))
  daily <- differences(function(theta) at(theta)$daily, coef(fit))
  testthat::expect_equal(found$scores, daily, tolerance = 1e-5)
  testthat::expect_equal(found$gradient, colSums(daily), tolerance = 1e-5)
}

# The least p-value, times their number, for the mean and the spread of ranks from 0 to 19. `ranks`
# has a row for each quantity and a column for each replication.
rank_p_value <- function(ranks) {
  p_values <- vapply(list(identity, function(rank) abs(rank - 9.5)), function(measure) {
    null <- measure(0:19)
    z <- (rowMeans(measure(ranks)) - mean(null)) / sqrt(mean((null - mean(null))^2) / ncol(ranks))
    2 * pnorm(-abs(z))
  }, numeric(nrow(ranks)))
  min(length(p_values) * min(p_values), 1)
}
