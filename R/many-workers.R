# Runs a job, as run_on_cores() describes it, on the workers of a future plan.

# A scheduler's plan may have no limit of its own.
most_workers <- 100

run_on_workers <- function(count, job, chunk_size) {
  workers <- min(future::nbrOfWorkers(), most_workers)
  size <- chunk_size %||% min(ceiling(count / (4 * workers)), 250L)
  needs <- worker_needs(job$work)
  start <- function(items) launch(items, job$run, job$work, needs)
  cause <- NULL
  run <- function(queue, last_try) {
    if (!is.null(cause)) {
      for (items in lapply(queue, job$fetch)) job$deliver(items, lapply(items, function(i) cause))
      return(list())
    }
    unfinished <- drain(queue, workers, start, job, last_try)
    if (unfinished$broken) {
      restart_plan()
      # What fails with no series at all is a fault of the set-up.
      trial <- collect(start(list()))
      if (inherits(trial, "error")) {
        cause <<- job$failed(paste("The workers cannot start:", conditionMessage(trial)))
      }
    }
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
# series of failed chunks, `lost`. On the last try those get an error instead.
drain <- function(queue, workers, start, job, last_try) {
  running <- list()
  lost <- integer()
  broken <- FALSE
  while (length(running) || (length(queue) && !broken)) {
    if (length(queue) && !broken && length(running) < workers) {
      items <- job$fetch(queue[[1L]])
      queue <- queue[-1L]
      if (length(items)) running <- c(running, list(start(items)))
      ended <- vapply(running, has_ended, NA)
    } else if (!any(ended <- vapply(running, has_ended, NA))) {
      Sys.sleep(0.01)
    }
    for (chunk in running[ended]) {
      found <- collect(chunk)
      failed <- inherits(found, "error")
      gone <- inherits(found, "FutureError") || inherits(chunk$future, "error")
      broken <- broken || gone
      if (!failed) {
        job$deliver(chunk$items, Map(write_checkpoint, chunk$items, found, again = FALSE))
      } else if (last_try) {
        cause <- paste0(if (gone) "Its worker was lost twice: ", conditionMessage(found))
        job$deliver(chunk$items, list(job$failed(cause)))
      } else {
        lost <- c(lost, vapply(chunk$items, `[[`, 0L, "index"))
      }
    }
    running <- running[!ended]
  }
  list(queue = queue, lost = lost, broken = broken)
}

# The series travel inside the expression. As globals they would count towards future's limit on
# size, and their names could hide the user's own. Each series seeds itself.
launch <- function(items, run, work, needs) {
  job <- function() run(items, work, 1L)
  environment(job) <- list2env(list(items = items, run = run, work = work), parent = baseenv())
  future <- tryCatch(
    future::future(
      as.call(list(job)),
      substitute = FALSE, envir = baseenv(), seed = NULL,
      globals = if (length(needs$globals)) needs$globals else FALSE, packages = needs$packages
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
