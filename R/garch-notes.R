# The warnings of a likelihood fit.

# What a user must know before trusting the fit, by cause.
fit_notes <- function(fit, found, advice = "Try other `start` values or a simpler model.") {
  unidentified <- if (anyNA(fit$covariance)) {
    setdiff(fit$free[is.na(diag(fit$covariance))], fit$on_bound)
  }
  c(
    character(),
    convergence = if (!fit$converged) {
      paste0(
        "The fit did not converge: it ",
        if (found$outcome == 1L) "reached `control$max_iterations`" else "could rise no further",
        " while `", fit$free[which.max(found$gain)], "` was still off its best value. ",
        advice
      )
    },
    bound = if (length(fit$on_bound)) bound_note(fit, found$bound[found$bound != 0L]),
    heavy_tail = heavy_tail_note(fit), collinear = shift_note(fit),
    singular = if (length(unidentified)) {
      paste0(
        "No standard error for ", enumerate(paste0("`", unidentified, "`")), ": the Hessian is ",
        "singular there, so the data do not pin the value down. The estimates are kept.",
        if (any(startsWith(unidentified, "spill_"))) " Few or no days map beyond a limit."
      )
    }
  )
}

bound_note <- function(fit, side) {
  names <- fit$on_bound
  declared <- declared_parameters(fit$spec)[sub("(?<=[a-z])1$", "", names, perl = TRUE)]
  hints <- unlist(Map(`[[`, declared, ifelse(side < 0L, "at_lower", "at_upper")))
  paste0(
    enumerate(paste0(
      "`", names, "` is on its ", ifelse(side < 0L, "lower", "upper"), " bound (",
      signif(fit$coefficients[names], 4L), ")"
    )),
    ". A parameter on a bound has no standard error.",
    paste(sprintf(" %s", unique(hints[nzchar(hints)])), collapse = ""),
    if (fit$spec$likelihood == "density" && any(grepl("^(rate|slope)_", names))) {
      " Closes on the limit shrink a density's cluster to a spike; use the interval likelihood."
    },
    if (fit$spec$likelihood == "density" && any(names == "shape" & side < 0L)) {
      " Zero returns can do this to a density, but not to the interval likelihood."
    }
  )
}

# With moments only just past the second, the variance lies in moves that are never seen.
least_tail_power <- 2.25

heavy_tail_note <- function(fit) {
  law <- law_of(fit$spec)
  powers <- if (is.null(law)) fit$spec$tail_powers else law$names[law$tail_power]
  low <- powers[powers %in% fit$free]
  low <- low[fit$coefficients[low] < least_tail_power]
  if (length(low) == 0L) return(NULL)
  paste0(
    "`", low[1L], "` is ", signif(fit$coefficients[[low[1L]]], 3L), ". So near 2 the t barely ",
    "has a variance, and `sigma` is meaningless, though quantiles may still serve. ",
    if (is.null(law)) "The market's prior guards against this." else
      "Runs of limit days often cause this, and limit_vol() models them."
  )
}
