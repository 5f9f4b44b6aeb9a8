# The series that fit_many() is given, one at a time, so that no second copy of them is held.

# Gives their `names`, and `item(i)`: a list of `index`, `name`, `data` and `rule`.
market_series <- function(series, by, rule) {
  if (!is.null(rule) && !is.function(rule)) check_rule(rule)
  source <- if (is.data.frame(series)) {
    long_table_series(series, by)
  } else {
    listed_series(if (is.character(series)) price_files(series) else series)
  }
  names <- enc2utf8(source$names)
  if (length(names) == 0L) abort("argument", "`series` holds no series.")
  if (anyDuplicated(names)) {
    abort("argument", "Two series are named ", dQuote(names[duplicated(names)][1L], FALSE), ".")
  }
  list(names = names, item = function(i) {
    own <- if (is.function(rule)) tryCatch(check_rule(rule(names[i])), error = identity) else rule
    list(index = i, name = names[i], data = source$data(i), rule = own)
  })
}

listed_series <- function(series) {
  if (!is.list(series) || (is.object(series) && !inherits(series, "by"))) {
    abort_argument("series", "a named list, a long data frame, a folder or paths of files", series)
  }
  names <- names(series) %||% character(length(series))
  unnamed <- is.na(names) | !nzchar(names)
  list(names = replace(names, unnamed, which(unnamed)), data = function(i) series[[i]])
}

# Named by the file, without its extension where that leaves the names distinct.
price_files <- function(paths) {
  if (length(paths) == 1L && dir.exists(paths)) {
    folder <- paths
    paths <- sort(list.files(folder, full.names = TRUE), method = "radix")
    paths <- paths[!dir.exists(paths)]
    if (length(paths) == 0L) abort("file", "The folder ", folder, " holds no files.")
  } else if (length(paths) == 1L && !file.exists(paths)) {
    abort("file", "There is no folder or file ", paths, ".")
  }
  labels <- list(names(paths), sub("(.)[.][^.]*$", "\\1", basename(paths)), basename(paths), paths)
  usable <- function(label) length(label) == length(paths) && !anyDuplicated(label)
  stats::setNames(as.list(normalizePath(paths, mustWork = FALSE)), Find(usable, labels) %||% paths)
}

long_table_series <- function(table, by) {
  usual <- c("series", "ticker", "symbol", "code", "id")
  by <- by %||% stats::na.omit(names(table)[match(usual, tolower(names(table)))])[1L]
  if (!is.character(by) || length(by) != 1L || !by %in% names(table)) {
    abort(
      "argument", "`by` must name the column that tells the series apart, among ",
      enumerate(names(table), 15L), ". Put a single series in a list."
    )
  }
  id <- table[[by]]
  if (anyNA(id)) {
    abort("argument", "`series$", by, "` is NA at ", describe_days(which(is.na(id)), NULL), ".")
  }
  ids <- unique(id)
  position <- match(id, ids)
  sorted <- if (is.unsorted(position)) order(position) else seq_along(position)
  counts <- tabulate(position, length(ids))
  before <- cumsum(counts) - counts
  columns <- as.list(table)[names(table) != by]
  rm(position)
  list(names = as.character(ids), data = function(i) {
    list2DF(lapply(columns, `[`, sorted[before[i] + seq_len(counts[i])]))
  })
}

is_path <- function(data) is.character(data) && length(data) == 1L

item_returns <- function(item, work) {
  if (inherits(item$rule, "error")) stop(item$rule)
  data <- if (is_path(item$data)) work$read(item$data) else item$data
  if (inherits(data, "price_returns") || NCOL(data) == 1L && is.null(item$rule) &&
    !identical(tolower(colnames(data)), "close")) {
    return(data)
  }
  if (is.data.frame(data) && "return" %in% names(data) && !"close" %in% tolower(names(data))) {
    if (!is.null(data[["date"]])) data <- data[order(data$date), , drop = FALSE]
    limits <- list(data[["lower"]] %||% -Inf, data[["upper"]] %||% Inf)
    return(as_price_returns(data$return, limits[[1L]], limits[[2L]], data[["date"]]))
  }
  if (is.null(item$rule) && !any(c("lower", "upper") %in% tolower(names(data)))) {
    abort("no_rule", "Prices need a `rule` from market_rule(), or price_rule() for none.")
  }
  work$prepare(data, item$rule %||% price_rule())
}
