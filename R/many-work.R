# What fit_many() does with each series, in the main process or on a worker.

# The package's own likelihood fits can share the threads among several series.
runs_together <- function(work) {
  own <- vapply(c("limit_garch", "limit_fit", "tick_garch"), identical, NA, own_name(work$model))
  work$task != "backtest" && any(own)
}

# The name of one of the package's functions, or NULL.
own_name <- function(f) {
  space <- environment(own_name)
  if (!identical(environment(f), space)) return(NULL)
  Find(function(name) identical(f, space[[name]]), sort(getNamespaceExports(space)))
}

# Gives a result for each item: its `row`, and the `result` itself if that is kept.
run_series <- function(items, work, threads) {
  together <- runs_together(work)
  if (!together && length(items) > 1L) {
    return(lapply(items, function(item) run_series(list(item), work, threads)[[1L]]))
  }
  old <- options(limitvol.threads = threads)
  on.exit(options(old))
  seeds <- lapply(items, function(item) digest::digest2int(paste(work$seed, item$name)) %/% 2L)
  states <- Map(items, seeds, f = function(item, seed) {
    attempt(list(), seed, function(nothing) {
      # As a symbol, the data stay out of the fit's `call`.
      frame <- list2env(list(x = item_returns(item, work), model = work$model), parent = baseenv())
      extra <- if (together) list(threads = job_only)
      do.call("model", c(list(quote(x)), work$arguments, extra), envir = frame)
    })
  })
  if (together) {
    ready <- which(vapply(states, function(state) is.null(state$error), NA))
    found <- run_jobs(lapply(states[ready], `[[`, "value"), threads)
    states[ready] <- Map(states[ready], found, f = function(state, found) {
      state$value$call$threads <- NULL
      attempt(state, NULL, function(job) finish_fit(job, found))
    })
  }
  Map(items, states, seeds, f = function(item, state, seed) {
    state <- attempt(state, seed + 1L, function(fit) do_task(fit, work))
    write_checkpoint(item, series_result(state))
  })
}

# Applies `step` to the state's value, and gathers warnings and any error instead of raising them.
attempt <- function(state, seed, step) {
  if (!is.null(state$error)) return(state)
  value <- tryCatch(
    withCallingHandlers(
      with_seed(seed, step(state$value), standard = TRUE),
      warning = function(w) {
        state$warnings <<- c(state$warnings, conditionMessage(w))
        tryInvokeRestart("muffleWarning")
      },
      message = function(m) tryInvokeRestart("muffleMessage")
    ),
    error = function(error) {
      state$error <<- conditionMessage(error)
      NULL
    }
  )
  replace(state, "value", list(value))
}

series_result <- function(state) {
  said <- c(state$error, state$warnings)
  status <- if (!is.null(state$error)) "error" else if (length(said)) "warning" else "ok"
  message <- if (length(said)) paste(unique(said), collapse = " ") else NA_character_
  list(
    row = c(list(status = status, message = message), state$value$row),
    result = state$value$result
  )
}

do_task <- function(fit, work) {
  x <- check_daily_fit(fit, "model(x)")$data
  row <- c(
    list(
      nobs = nrow(x), limit_days = sum(x$hit != 0L), origin = x$date[nrow(x)],
      converged = fit$converged
    ),
    if (inherits(fit, "limit_garch")) {
      list(logLik = fit$log_likelihood, AIC = stats::AIC(fit), BIC = stats::BIC(fit))
    },
    as.list(stats::coef(fit))
  )
  result <- switch(work$task,
    fit = fit,
    forecast = do.call(function(...) stats::predict(fit, ...), work$task_args),
    backtest = do.call(function(...) backtest(fit, ...), work$task_args)
  )
  more <- switch(work$task, forecast = forecast_row(result), backtest = backtest_row(result))
  list(row = c(row, more), result = if (work$keep) result)
}

forecast_row <- function(forecast) {
  last <- lapply(forecast, `[`, forecast$step == max(forecast$step))
  daily <- c("mean", "sigma", "p_limit_down", "p_limit_up", "p_run_down", "p_run_up")
  row <- lapply(last[daily], `[`, 1L)
  names(row)[1:2] <- paste0("forecast_", daily[1:2])
  c(row, by_level(last[c("var", "es", "cum_var", "cum_es")], last$level))
}

backtest_row <- function(result) {
  scores <- summary(result)
  risk <- as.list(scores$risk)
  c(as.list(scores$overall), by_level(risk[!names(risk) %in% c("level", "days")], risk$level))
}

by_level <- function(columns, level) {
  values <- unlist(lapply(columns, as.list), recursive = FALSE, use.names = FALSE)
  labels <- formatC(level, format = "fg", digits = 7L, width = 1L)
  stats::setNames(values, paste0(rep(names(columns), each = length(level)), "_", labels))
}
