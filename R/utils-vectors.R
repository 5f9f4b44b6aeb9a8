# Small helpers on vectors and lists of columns.

`%||%` <- function(x, default) if (is.null(x)) default else x

is_true <- function(x) !is.na(x) & x

previous <- function(x) c(NA, x[-length(x)])

take_rows <- function(columns, rows) lapply(columns, `[`, rows)

# A function that gives the rows at which `position` is i.
rows_by_position <- function(position, count) {
  sorted <- if (is.unsorted(position)) order(position) else seq_along(position)
  counts <- tabulate(position, count)
  before <- cumsum(counts) - counts
  rm(position)
  function(i) sorted[before[i] + seq_len(counts[i])]
}

chunks_of <- function(count, size) unname(split(seq_len(count), (seq_len(count) - 1L) %/% size))

spaced_sample <- function(count, most) round(seq(1L, count, length.out = min(count, most)))
