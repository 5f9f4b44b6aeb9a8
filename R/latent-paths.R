# Runs the latent model forwards: the particle filter, and simulation from given states. A matrix
# of states has a column for each: the parameters, then the next day's variance and leftover.

particle_filter <- function(fit, count = 0L, request = no_risk_request, particles = fit$particles) {
  core_latent_filter(
    core_model(fit$spec), stats::coef(fit), latent_series(fit), particles,
    last_market_days(fit, count), request, task_options(1L, "Filtering")
  )
}

# More draws than this add nothing to a forecast but time.
most_forecast_draws <- 4000L

posterior_states <- function(fit) {
  states <- cbind(draws_matrix(fit), fit$next_day)
  kept <- round(seq(1L, nrow(states), length.out = min(nrow(states), most_forecast_draws)))
  t(states[kept, , drop = FALSE])
}

filtered_states <- function(fit) {
  found <- particle_filter(fit)
  if (!is.finite(found$log_likelihood)) {
    abort("explosive", "The particle filter broke down: `newdata` is impossible under the fit.")
  }
  theta <- stats::coef(fit)
  rbind(matrix(theta, length(theta), fit$particles), found$variance, found$mean - theta[["mu"]])
}

draw_latent_paths <- function(fit, states, days, count, random = TRUE) {
  if (count < ncol(states)) {
    states <- states[, round(seq(1L, ncol(states), length.out = count)), drop = FALSE]
  }
  checked_paths(count, days, core_latent_simulate(
    core_model(fit$spec), states, fit$spec$link == "carryover", days, count,
    task_options(1L, "Simulating", random)
  ))
}

# Every path counts towards the chance of a run, so fewer are needed than for other risks.
latent_runs <- function(fit, states, days, n_paths) {
  count <- ncol(states) * ceiling(n_paths / 5 / ncol(states))
  core_latent_runs(
    core_model(fit$spec), states, fit$spec$link == "carryover", days, count,
    task_options(1L, "Simulating")
  ) / count
}
