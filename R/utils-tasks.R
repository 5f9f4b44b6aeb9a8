# What R hands to parallel work in the core: a thread count, a seed and a progress label.
task_options <- function(threads, label = "", random = TRUE) {
  list(
    threads = check_count(threads, max = 1024L),
    seed = if (random) draw_seed() else 0,
    label = if (interactive()) label else ""
  )
}

# The core's random streams all descend from one draw of R's generator.
draw_seed <- function() sample.int(2^50, 1L)

# The `seed` argument of simulate(): as in stats, the caller's stream is left as it was. With
# `standard`, R's default generator runs, whichever one the process has chosen.
with_seed <- function(seed, code, standard = FALSE) {
  if (is.null(seed)) return(code)
  seed <- check_count(seed, min = -.Machine$integer.max)
  if (!exists(".Random.seed", globalenv())) stats::runif(1L)
  state <- get(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", state, globalenv()))
  if (standard) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection") else set.seed(seed)
  code
}

has_future_plan <- function() {
  isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")
}

# Returns a function that takes the number of series just finished.
progress_reporter <- function(total, unit = "Series", envir = parent.frame()) {
  signal <- if (requireNamespace("progressr", quietly = TRUE)) {
    progressr::progressor(total, envir = envir)
  }
  started <- Sys.time()
  finished <- 0L
  visible <- FALSE
  function(count, done = FALSE) {
    finished <<- finished + count
    if (!is.null(signal) && count > 0L) signal(amount = count)
    if (!visible && interactive() && !has_future_plan()) visible <<- Sys.time() > started + 1
    line <- if (done) strrep(" ", 30L) else paste(unit, finished, "of", total)
    if (visible) cat("\r", line, "\r", sep = "", file = stderr())
  }
}
