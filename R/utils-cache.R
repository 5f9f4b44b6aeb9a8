# What was worked out once is kept: the package's own tables, and the few headers that a market's
# files share.
cache <- new.env(parent = emptyenv())

remembered <- function(topic, key, value) {
  for (entry in cache[[topic]]) if (identical(entry$key, key)) return(entry$value)
  entry <- list(key = key, value = value)
  cache[[topic]] <- c(list(entry), utils::head(cache[[topic]], 15L))
  value
}

once <- function(topic, value) cache[[topic]] %||% assign(topic, value, cache)
