# The core's table of laws and recursions. R knows nothing else of them.

parts <- function() once("parts", lapply(core_parts(), lapply, with_parameter_columns))

# A fit reads each fact of all parameters at once.
with_parameter_columns <- function(part) {
  facts <- part$parameters
  column <- function(name, template) vapply(facts, `[[`, template, name)
  tries <- max(1L, lengths(lapply(facts, `[[`, "starts")))
  starts <- lapply(facts, function(parameter) rep_len(parameter$starts, tries))
  c(part, list(
    names = as.character(names(facts)), lags = column("lags", ""), memory = column("memory", 0),
    bounded_alone = column("bounded_alone", NA), tail_power = column("tail_power", NA),
    ranges = cbind(t(column("search", c(0, 0))), column("typical", 0)),
    starts = matrix(as.double(unlist(starts)), length(facts), tries, byrow = TRUE)
  ))
}

law_of <- function(spec) if (!is.null(spec$dist)) parts()$laws[[spec$dist]]

recursion_of <- function(spec) if (!is.null(spec$variance)) parts()$recursions[[spec$variance]]

check_law <- function(dist) check_choice(dist, names(parts()$laws))

# A recursion moves if it has more than a level.
moves <- function(recursion) length(recursion$names) > 1L

moving_recursions <- function() once("moving", names(Filter(moves, parts()$recursions)))

# The labels of the recursions that declare a fact, for a message.
recursions_with <- function(fact) {
  able <- Filter(function(recursion) recursion[[fact]] && moves(recursion), parts()$recursions)
  paste0("\"", names(able), "\"", collapse = ", ")
}

# The power of sigma that a recursion moves, at the parameters `theta`; 0 stands for its log.
state_power <- function(recursion, theta) {
  switch(recursion$scale,
    variance = 2, deviation = 1, "log variance" = 0,
    power = theta[[recursion$names[length(recursion$names)]]]
  )
}

to_state <- function(sigma, power) if (power == 0) log(sigma^2) else sigma^power
