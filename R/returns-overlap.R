# Places records that have no dates against earlier ones, by their values alone.

# So many last values of a series are looked for in the other, and so many show what is usual.
overlap_lookback <- 50L
overlap_history <- 2000L

# The log odds of an overlap against chance at which it is certain, and at which it is suspected.
certain_overlap <- 11
suspect_overlap <- 7

# Returns that are the same, and the same but for rounding to few or to very few places.
return_slacks <- function(returns) c(1e-7, 0.005, 0.05) * stats::sd(c(0, returns))

# Gives the position `at` in `new` of the last of `old`, which lies past its end if `new` stops
# earlier, and is 0 if nothing suggests an overlap; and whether that is `certain`. Values within one
# of the `slacks` are alike, and some may have been revised.
find_overlap <- function(old, new, slacks = return_slacks(old)) {
  if (length(old) == 0L || length(new) == 0L) return(list(at = 0L, certain = FALSE))
  usual <- usual_values(utils::tail(old, overlap_history))
  odds <- overlap_odds(old, new, usual, slacks)
  at <- seq_along(new)
  # A few values turn up somewhere in a long series by chance.
  if (length(new) >= 5L && length(old) > 5L) {
    ends <- 5:(length(old) - 1L)
    odds <- c(odds, overlap_odds(new, old, usual, slacks)[ends] - suspect_overlap)
    at <- c(at, length(new) + length(old) - ends)
  }
  best <- which.max(odds)
  count <- at[best]
  repeats <- count <= min(length(old), length(new)) &&
    all(abs(utils::tail(old, count) - new[seq_len(count)]) <= slacks[1L])
  likely <- repeats || odds[best] >= suspect_overlap
  list(at = if (likely) count else 0L, certain = odds[best] >= certain_overlap)
}

# A price on a coarse grid comes back to where it was, and then repeats returns that are rare
# overall. `bounce` is how often that happens.
usual_values <- function(values) {
  moves <- values[values != 0]
  list(sorted = sort(values), bounce = sum(diff(moves, 2L) == 0) / max(length(moves), 1L))
}

# For each position in `b`, the log odds that `a` ends there. A match tells the more, the rarer its
# value is among the `usual` ones.
overlap_odds <- function(a, b, usual, slacks) {
  odds <- -log(seq_along(b))
  for (back in seq_len(min(overlap_lookback, length(a), length(b))) - 1L) {
    value <- a[length(a) - back]
    alike <- findInterval(value + slacks, usual$sorted) -
      findInterval(value - slacks, usual$sorted, left.open = TRUE)
    chance <- pmax(alike - (seq_along(alike) == 1L), seq_along(alike) > 1L) / length(usual$sorted)
    log_ratios <- function(least) {
      log(0.1 + c(rev(cumsum(rev(0.9 / length(slacks) / pmax(chance, least, 1e-6)))), 0))
    }
    ends <- (back + 1L):length(b)
    tier <- findInterval(abs(b[ends - back] - value), slacks, left.open = TRUE) + 1L
    odds[ends] <- odds[ends] + log_ratios(usual$bounce)[tier]
    # No bounce makes a move the same as the one just before it.
    if (back == 0L) odds[1L] <- log_ratios(0)[tier[1L]]
  }
  odds
}

# The position of a certain overlap, or else 0. A doubtful one is given to `report`, unless the user
# has vouched that the days are new.
settled_overlap <- function(found, accept, report = warn) {
  if (found$certain) return(found$at)
  if (found$at > 0L && !accept) {
    report(
      "overlap", "`newdata` has no dates, and begins as the fit's data end. It is too little to ",
      "tell an overlap from chance. Give more of the earlier days, or none; if all its days are ",
      "new, say so with `gap = \"accept\"`."
    )
  }
  0L
}

# Changes are compared, which also finds a history that was rescaled. Two closes may be a bounce,
# and a lone one that equals the last is more likely unchanged than the same day.
last_close_position <- function(old, new, accept) {
  found <- find_overlap(diff(log(old)), diff(log(new)))
  found <- list(at = found$at + 1L, certain = found$certain && found$at > 1L)
  if (!found$certain && differs(old[length(old)], new[min(found$at, length(new))])) {
    found$at <- as.integer(!differs(old[length(old)], new[1L]))
  }
  settled_overlap(found, accept, if (length(new) > 1L) abort else warn)
}

differs <- function(a, b) abs(a - b) > price_noise * pmax(abs(a), abs(b))
