# Runs fit_many() on the workers of a future plan.

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# A scheduler's plan may have no limit of its own.
most_workers <- 100

# `fetch(indices)` gives the items that need work, and `deliver(items, results)` takes theirs.
run_on_workers <- function(count, work, chunk_size, fetch, deliver) {
  workers <- min(future::nbrOfWorkers(), most_workers)
  size <- chunk_size %||% min(ceiling(count / (4 * workers)), 250L)
  work$globals <- do.call(c, unname(lapply(work[c("model", "read", "prepare")], global_values)))
  run <- function(queue, last_try) {
    unfinished <- drain(queue, workers, work, fetch, deliver, last_try)
    if (unfinished$broken) restart_plan()
    unfinished
  }
  queue <- chunks_of(count, size)
  suspects <- integer()
  while (length(queue)) {
    unfinished <- run(queue, last_try = FALSE)
    queue <- unfinished$queue
    suspects <- c(suspects, unfinished$lost)
  }
  queue <- as.list(suspects)
  while (length(queue)) queue <- run(queue, last_try = TRUE)$queue
}

# Works through the queue until it is empty or a worker is lost. Gives what is left of it, and the
# series that were `lost`. On the last try those get an error instead.
drain <- function(queue, workers, work, fetch, deliver, last_try) {
  running <- list()
  lost <- integer()
  broken <- FALSE
  while (length(running) || (length(queue) && !broken)) {
    if (length(queue) && !broken && length(running) < workers) {
      items <- fetch(queue[[1L]])
      queue <- queue[-1L]
      if (length(items)) running <- c(running, list(launch(items, work)))
      ended <- vapply(running, has_ended, NA)
    } else if (!any(ended <- vapply(running, has_ended, NA))) {
      Sys.sleep(0.01)
    }
    for (chunk in running[ended]) {
      found <- collect(chunk)
      failed <- inherits(found, "error")
      broken <- broken || failed
      if (!failed) {
        deliver(chunk$items, Map(write_checkpoint, chunk$items, found, again = FALSE))
      } else if (last_try) {
        cause <- paste("Its worker was lost twice:", conditionMessage(found))
        deliver(chunk$items, list(series_result(list(error = cause))))
      } else {
        lost <- c(lost, vapply(chunk$items, `[[`, 0L, "index"))
      }
    }
    running <- running[!ended]
  }
  list(queue = queue, lost = lost, broken = broken)
}

launch <- function(items, work) {
  # The size of a chunk is ours to judge, and each series seeds itself.
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
  future <- tryCatch(
    future::future(
      quote(run_series(items, work, 1L)),
      substitute = FALSE, packages = "limitvol", seed = NULL,
      globals = c(work$globals, list(run_series = run_series, items = items, work = work))
    ),
    error = identity
  )
  list(items = lapply(items, `[`, c("index", "file")), future = future)
}

has_ended <- function(chunk) {
  inherits(chunk$future, "error") ||
    tryCatch(future::resolved(chunk$future), error = function(error) TRUE)
}

collect <- function(chunk) {
  if (inherits(chunk$future, "error")) return(chunk$future)
  tryCatch(future::value(chunk$future), error = identity)
}

# Setting the same plan again would keep its dead workers.
restart_plan <- function() {
  plan <- future::plan("list")
  for (step in list(future::sequential, plan)) {
    tryCatch(suppressWarnings(future::plan(step, substitute = FALSE)), error = identity)
  }
}
