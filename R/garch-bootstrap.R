# The parametric bootstrap of a likelihood fit. Each simulated day starts from that day's real
# reference price, so that ticks and limits stay as coarse as they were.

max_bootstrap_draws <- 100000L

bootstrap_source <- function(fit) {
  x <- fit$data
  table <- parameter_table(fit$spec, x, held_parameters(fit), NULL)
  table$starts <- cbind(fit$coefficients)
  list(
    model = core_model(fit$spec), table = table, control = fit$control, presample = fit$presample,
    days = schedule(fit, seq_len(nrow(x)), x$reference)
  )
}

# Says how many draws are lost, and stops if too many are.
report_failed_draws <- function(failed) {
  text <- paste0(
    sum(failed), " of ", length(failed), " bootstrap series could not be simulated or fitted"
  )
  if (mean(failed) > 0.5) abort("bootstrap", text, ". The fitted model may not be stable.")
  report <- if (mean(failed) > 0.05) warn else inform
  if (any(failed)) report("bootstrap", text, ", and are left out.")
}

bootstrap_covariance <- function(fit, draws, threads) {
  if (length(fit$free) == 0L) return(fit$covariance)
  found <- core_bootstrap_parameters(
    bootstrap_source(as_estimated(fit)), draws, task_options(threads, "Bootstrap")
  )
  rownames(found) <- names(fit$coefficients)
  failed <- is.na(found[1L, ])
  report_failed_draws(failed)
  stats::cov(t(found[fit$free, !failed, drop = FALSE]))
}
