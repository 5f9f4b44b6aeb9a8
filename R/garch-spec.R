# A model's checked description, and what the core needs of it and of the data.

# A constant variance, until the caller says otherwise.
model_spec <- function(x, limits, dist, arma, xreg, likelihood, cluster) {
  likelihood <- likelihood %||% if (knows_tick(x)) "interval" else "density"
  if (check_choice(likelihood, c("interval", "density")) == "interval" && !knows_tick(x)) {
    abort(
      "no_tick", "The interval likelihood needs every day's tick. Give price_returns() a rule ",
      "with a `tick`, or use `likelihood = \"density\"`."
    )
  }
  list(
    limits = check_choice(limits, names(treatment_codes)),
    dist = check_law(dist),
    likelihood = likelihood[1L],
    arma = check_count(arma, min = 0L, max = 50L, size = 2L),
    xreg = check_regressors(xreg, x, "xreg"),
    cluster = check_choice(cluster, cluster_forms),
    variance = "constant", order = c(0L, 0L), vreg = NULL, spillover = FALSE, shift = FALSE,
    unit = return_unit(x)
  )
}

with_variance <- function(spec, x, variance, order, vreg, in_mean = "none") {
  choices <- moving_recursions()
  # Scripts may pass on the first four, which were once the default.
  if (identical(variance, choices[1:4])) variance <- choices[1L]
  spec$variance <- check_choice(variance, choices)
  spec$in_mean <- check_choice(in_mean, in_mean_forms)
  if (spec$in_mean != "none" && all(order == 0) && is.null(vreg)) {
    abort("argument", "`in_mean` needs a volatility that moves, so an `order` with a shock.")
  }
  spec$order <- check_count(order, min = 0L, max = 50L, size = 2L)
  if (spec$order[1L] == 0L && spec$order[2L] > 0L) {
    abort("argument", "`order` needs at least one shock if it has lagged variances.")
  }
  spec["vreg"] <- list(check_regressors(vreg, x, "vreg"))
  spec
}

check_regressors <- function(values, x, name) {
  if (is.null(values)) return(NULL)
  values <- as_regressors(values, nrow(x), name)
  labels <- colnames(values) %||% character(ncol(values))
  colnames(values) <- ifelse(nzchar(labels), labels, paste0(name, seq_along(labels)))
  decomposed <- qr(cbind(1, values))
  if (decomposed$rank <= ncol(values)) {
    abort(
      "regressors", "`", name, "` has a column that is constant or collinear with the others: ",
      enumerate(colnames(values)[decomposed$pivot[-seq_len(decomposed$rank)] - 1L]), "."
    )
  }
  values
}

in_mean_forms <- c("none", "sigma", "variance")

in_mean_of <- function(spec) spec$in_mean %||% "none"

core_model <- function(spec) {
  list(
    arma = spec$arma, xreg = spec$xreg, order = spec$order, vreg = spec$vreg,
    in_mean = match(in_mean_of(spec), in_mean_forms) - 1L,
    variance = recursion_of(spec)$number, law = law_of(spec)$number,
    treatment = treatment_codes[[spec$limits]], polynomial = spec$cluster == "polynomial",
    spillover = spec$spillover, shift = spec$shift, type = spec$unit$type, scale = spec$unit$scale,
    slope_limits = spec$slope_limits %||% c(0, 0)
  )
}

# Each day's latent return lies between `from` and `to`, and a truncated or clustered law lives
# between `floor` and `ceiling`.
observations <- function(x, spec) {
  interval <- spec$likelihood == "interval"
  from <- if (interval) x$cell_lower else x$return
  to <- if (interval) x$cell_upper else x$return
  hit <- x$hit
  if (spec$limits == "censored" && (min(hit, 0L) < 0L || max(hit, 0L) > 0L)) {
    from[hit < 0L] <- -Inf
    to[hit > 0L] <- Inf
  }
  truncated <- spec$limits == "truncated" || spec$limits == "clustered"
  list(
    returns = x$return, from = from, to = to, reference = x$reference,
    floor = if (truncated) limit_edge(x, spec, "lower", "outer"),
    ceiling = if (truncated) limit_edge(x, spec, "upper", "outer")
  )
}

# Amilon's shift moves every edge of a cell by the same amount of price.
shifted <- function(edges, fit, x = fit$data) {
  if (!fit$spec$shift) return(edges)
  unit <- fit$spec$unit
  prices <- to_price(edges, x$reference, unit) + shift_of(fit)
  ifelse(is.finite(edges), to_return(pmax(prices, 0), x$reference, unit), edges)
}

shift_of <- function(fit) if (fit$spec$shift) fit$coefficients[["shift"]] else 0

fitted_edge <- function(fit, x, side, edge) shifted(limit_edge(x, fit$spec, side, edge), fit, x)

# The law of the return before it is put on the grid, on the days of `x`.
daily_law <- function(fit, x = fit$data, mean = fit$mean, sigma = fit$sigma,
                      limits = fit$spec$limits) {
  spec <- fit$spec
  theta <- fit$coefficients
  core_law(
    mean, sigma, fitted_edge(fit, x, "lower", "outer"), fitted_edge(fit, x, "upper", "outer"),
    limits, spec$dist, theta[law_of(spec)$names], theta[c("rate_lower", "rate_upper")],
    theta[c("slope_lower", "slope_upper")], spec$cluster, spec$slope_limits
  )
}

# Censoring hides the latent return but leaves its law alone.
uncensored_law <- function(fit, ...) {
  daily_law(fit, ..., limits = sub("censored", "none", fit$spec$limits))
}

# Each day's chances of limit-down and limit-up, in two columns.
limit_chances <- function(fit, x = fit$data, mean = fit$mean, sigma = fit$sigma) {
  law <- uncensored_law(fit, x, mean, sigma)
  exp(cbind(
    core_log_probability(law, fitted_edge(fit, x, "lower", "inner"), TRUE),
    core_log_probability(law, fitted_edge(fit, x, "upper", "inner"), FALSE)
  ))
}
