# fit_many()'s checkpoints: a file for each series, named by a hash of all that its result depends
# on. Later releases must find these files, so what goes into the hash may never change.

open_checkpoint <- function(folder, work) {
  if (is.null(folder)) return(NULL)
  dir.create(check_string(folder, "checkpoint"), showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(folder) || file.access(folder, 2L) != 0L) {
    abort("checkpoint", "`checkpoint` must be a writable folder, but ", folder, " is not.")
  }
  sorted <- function(x) x[order(as.character(names(x)), method = "radix")]
  asked <- list(
    work$model, sorted(work$arguments), work$task, sorted(work$task_args), work$read,
    work$prepare, work$keep
  )
  list(folder = normalizePath(folder), key = hash_of(asked))
}

with_checkpoint_file <- function(item, store) {
  if (is.null(store)) return(item)
  data <- if (is_path(item$data)) c(file = unname(tools::md5sum(item$data))) else item$data
  key <- hash_of(list(store$key, item$name, data, item$rule))
  c(item, list(file = file.path(store$folder, paste0(key, ".rds"))))
}

hash_of <- function(x) digest::digest(plain_form(x), algo = "sha1", serializeVersion = 2L)

# What `x` means, without what differs between processes: addresses, bytecode, source references
# and encodings. `within` holds the functions and environments being described, to end cycles.
plain_form <- function(x, within = list()) {
  if (is.function(x) || is.environment(x)) {
    if (any(vapply(within, identical, NA, x))) return("itself")
    return(plain_form(if (is.function(x)) function_parts(x) else contents_of(x), c(within, x)))
  }
  if (is.language(x)) return(deparse(x))
  if (is.null(x) || !(is.atomic(x) || is.list(x))) return(x)
  extra <- attributes(x)
  attributes(x) <- NULL
  if (is.character(x)) x <- enc2utf8(x)
  if (is.list(x)) x <- lapply(x, plain_form, within)
  labels <- sort(as.character(names(extra)), method = "radix")
  list(x, labels, lapply(unname(extra[labels]), plain_form, within))
}

is_package_space <- function(space) {
  isNamespace(space) || grepl("^(base$|package:)", environmentName(space))
}

contents_of <- function(space) {
  if (is_package_space(space)) environmentName(space) else as.list(space, TRUE, sorted = TRUE)
}

function_parts <- function(f) {
  own_name(f) %||% list(deparse(f), lapply(variables_used(f), `[[`, "value"))
}

# The variables outside packages that a function's code names: each one's `value` and `home`.
variables_used <- function(f) {
  if (is.primitive(f)) return(list())
  # Even a name that the function assigns may be read from outside first.
  code <- as.call(c(as.name("{"), body(f), unname(as.list(formals(f)))))
  names <- sort(setdiff(all.names(code), c("", names(formals(f)))), method = "radix")
  found <- lapply(stats::setNames(nm = setdiff(names, "...")), function(name) {
    home <- environment(f)
    while (!identical(home, emptyenv()) && !exists(name, home, inherits = FALSE)) {
      home <- parent.env(home)
    }
    if (identical(home, emptyenv()) || is_package_space(home)) return(NULL)
    list(value = tryCatch(get(name, home), error = conditionMessage), home = home)
  })
  if ("..." %in% names && exists("...", environment(f))) {
    found[["..."]] <- list(value = eval(str2lang("list(...)"), environment(f)))
  }
  found[lengths(found) > 0L]
}

# Those of them that live in the global environment, which does not travel with a function.
global_values <- function(f, within = list()) {
  if (!is.function(f) || any(vapply(within, identical, NA, f))) return(list())
  used <- variables_used(f)
  values <- lapply(used, `[[`, "value")
  global <- vapply(used, function(variable) identical(variable$home, globalenv()), NA)
  c(values[global], do.call(c, unname(lapply(values, global_values, c(within, f)))))
}

# A file that cannot be read counts as missing.
read_checkpoint <- function(item) {
  if (is.null(item$file) || !file.exists(item$file)) return(NULL)
  saved <- tryCatch(readRDS(item$file), error = identity, warning = identity)
  if (is.list(saved) && identical(saved$format_version, format_version)) saved[c("row", "result")]
}

# Returns `result`. A worker that cannot see the folder leaves the writing to the main process,
# which asks with `again = FALSE`.
write_checkpoint <- function(item, result, again = TRUE) {
  file <- item$file
  if (is.null(file) || result$row$status == "error") return(result)
  if (if (again) !dir.exists(dirname(file)) else file.exists(file)) return(result)
  partial <- tempfile("partial-", dirname(file), ".tmp")
  on.exit(unlink(partial))
  problem <- tryCatch(
    {
      saveRDS(c(list(format_version = format_version), result), partial)
      file.rename(partial, file)
    },
    error = conditionMessage, warning = conditionMessage
  )
  if (isTRUE(problem)) return(result)
  result$row$status <- "warning"
  said <- c(stats::na.omit(result$row$message), "Its checkpoint could not be written:", problem)
  result$row$message <- paste(said, collapse = " ")
  result
}
