# Does a market's work share by share.

# Gives overhear(task(item, work)) for each of the `items`, on the workers of a future plan
# if there is one. Otherwise copying the shares between processes would cost more than it saves, and
# the threads are left to the core.
map_shares <- function(items, task, work, threads) {
  progress <- progress_reporter(length(items), "Share")
  on.exit(progress(0L, done = TRUE))
  results <- vector("list", length(items))
  job <- list(
    run = run_share_tasks, work = c(work, task = task),
    failed = function(message) list(error = message),
    fetch = function(indices) lapply(indices, function(i) list(index = i, share = items[[i]])),
    deliver = function(done, found) {
      results[vapply(done, `[[`, 0L, "index")] <<- found
      progress(length(done))
    }
  )
  if (has_future_plan()) {
    run_on_workers(length(items), job, NULL)
  } else {
    for (chunk in lapply(chunks_of(length(items), 20L), job$fetch)) {
      job$deliver(chunk, run_share_tasks(chunk, job$work, threads))
    }
  }
  results
}

run_share_tasks <- function(items, work, threads) {
  work$threads <- threads
  lapply(items, function(item) overhear(work$task(item$share, work)))
}

# For work that can fail only through a fault of the whole call.
values_of <- function(heard, records) {
  for (i in seq_along(heard)) {
    if (!is.null(heard[[i]]$error)) abort("series", records[[i]]$name, ": ", heard[[i]]$error)
  }
  lapply(heard, `[[`, "value")
}
