# The latent model's uniform prior, and what its posterior says against it.

# For each parameter: the default bounds, then the widest that make sense.
latent_ranges_of <- function(spec, centre, spread) {
  any <- c(-Inf, Inf)
  ranges <- rbind(
    mu = c(centre + c(-1, 1) * spread, any), omega = c(0, 5 * spread^2, 0, Inf),
    alpha1 = c(0, 1, 0, Inf), beta1 = c(0, 1, 0, 1),
    gamma1 = c(c(-1, 1) * if (spec$variance == "ngarch") 3 else 1, any),
    shape = if (spec$dist == "std") c(2, 50, 2, 500) else c(0.25, 8, 0, 50)
  )
  if (spec$variance == "egarch") {
    ranges["omega", ] <- c(c(-1, 1) * (2 + 4 * abs(log(spread))), any)
    ranges["alpha1", ] <- c(-1, 1, any)
    ranges["beta1", ] <- c(-1, 1, -1, 1)
  }
  ranges[parameter_names(spec)$name, ]
}

# A fixed parameter has equal bounds.
latent_prior <- function(prior, fixed, spec, returns) {
  known <- parameter_names(spec)$name
  fixed <- check_parameter_values(fixed, known)
  check_enough_data(returns, length(known) - length(fixed))
  centre <- mean(returns)
  spread <- spread_of(returns, centre)
  ranges <- latent_ranges_of(spec, centre, spread)
  prior <- check_settings(prior, c(asplit(ranges[, 1:2], 1L), list(stationary = FALSE)))
  for (name in known) {
    held <- name %in% names(fixed)
    label <- paste0(if (held) "fixed$" else "prior$", name)
    given <- if (held) fixed[[name]] else check_number(prior[[name]], size = 2L, name = label)
    widest <- ranges[name, 3:4]
    vanishes <- held && name == "shape" && given == widest[1L]
    if (is.unsorted(given, strictly = TRUE) || is.unsorted(c(widest[1L], given, widest[2L])) ||
      vanishes) {
      abort(
        "prior", "`", label, "` must be ", if (held) "a number" else "two rising numbers",
        " between ", widest[1L], " and ", widest[2L], ", not ", describe_value(given), "."
      )
    }
    ranges[name, 1:2] <- given
  }
  list(
    lower = ranges[, 1L], upper = ranges[, 2L], movable = ranges[, 1:2] != ranges[, 3:4],
    stationary = check_flag(prior$stationary), mean = centre, variance = spread^2
  )
}

presses_on <- function(draws, bound) isTRUE(mean(abs(draws - bound) < stats::sd(draws) / 4) > 0.05)

pressed_bounds <- function(fit) {
  prior <- fit$prior
  draws <- draws_matrix(fit)
  found <- character()
  for (name in sampled_variables(fit)) {
    for (side in c("lower", "upper")[prior$movable[name, ]]) {
      bound <- prior[[side]][[name]]
      if (!presses_on(draws[, name], bound)) next
      found <- c(found, paste0("the ", side, " bound of `", name, "` (", signif(bound, 3L), ")"))
    }
  }
  if (prior$stationary && fit$spec$variance != "egarch") {
    each <- apply(draws, 1L, function(theta) {
      persistence(list(spec = fit$spec, coefficients = theta))
    })
    if (presses_on(each, 1)) found <- c(found, "stationarity")
  }
  if (length(found) == 0L) return(NULL)
  paste0(
    "The posterior presses on ", paste(found, collapse = " and on "), ", so the prior shapes the ",
    "result. Widen `prior` unless that is what you believe."
  )
}

# Under a shape of 1 the GED has a spike, on which a pile of equal returns sits.
spike_note <- function(fit) {
  zeros <- mean(fit$data$return == 0)
  if (fit$spec$dist != "ged" || zeros < 0.02 || stats::coef(fit)[["shape"]] >= 1) return(NULL)
  sprintf(paste(
    "%.0f%% of the returns are zero, and the GED has degenerated into a spike on them",
    "(shape %.2f). Use `dist = \"std\"`, or limit_garch(), whose likelihood allows for ticks."
  ), 100 * zeros, stats::coef(fit)[["shape"]])
}
