# One table drives a fit: each parameter's name, kind, bounds, order of size and starting values.
# All of it follows the returns' scale, so the fit does not depend on their units.

# The shocks' and the variances' total weights from which a search may start.
start_weights <- cbind(alpha = c(0.05, 0.1, 0.2), beta = c(0.93, 0.85, 0.5))

parameter_table <- function(spec, x, fixed, start) {
  returns <- x$return
  table <- parameter_names(spec)
  fixed <- check_parameter_values(fixed, table$name)
  start <- check_parameter_values(start, table$name)
  if (spec$limits == "clustered") fixed <- hold_absent_sides(table, x, fixed)
  table$reach <- if (spec$limits == "clustered") usual_reach(x) else 1
  table$fixed <- table$name %in% names(fixed)
  check_enough_data(returns, sum(!table$fixed))

  centre <- sum(returns) / length(returns)
  spread <- spread_of(returns, centre)
  ranges <- rbind(parameter_ranges(spec, spread), shift = if (spec$shift) shift_range(x))
  ranges <- ranges[table$kind, , drop = FALSE]
  table$lower <- ranges[, 1L]
  table$upper <- ranges[, 2L]
  table$typical <- ranges[, 3L]
  regressor <- table$kind == "xreg" | table$kind == "vreg"
  if (any(regressor)) {
    sizes <- apply(cbind(spec$xreg, spec$vreg), 2L, stats::sd)
    table$typical[regressor] <- table$typical[regressor] / sizes
  }
  given <- c(fixed, start[!names(start) %in% names(fixed)])
  table$starts <- starting_values(table, spec, centre, spread, given)
  if (spec$limits == "clustered") table$starts <- cluster_starts(table, spec, given)
  if (length(given)) table <- respect_given_values(table, spec, given)
  table
}

spread_of <- function(returns, centre) {
  spread <- stats::sd(returns)
  if (!(spread > 1e-10 * abs(centre))) {
    abort("constant", "The returns are constant, so they have no volatility to estimate.")
  }
  spread
}

parameter_names <- function(spec) {
  constant <- spec$variance == "constant"
  asymmetric <- !constant && spec$variance != "garch"
  clustered <- spec$limits == "clustered"
  counts <- c(
    mu = 1L, ar = spec$arma[1L], ma = spec$arma[2L], xreg = length(colnames(spec$xreg)),
    sigma = constant, omega = !constant, alpha = spec$order[1L], beta = spec$order[2L],
    gamma = asymmetric * spec$order[1L], vreg = length(colnames(spec$vreg)),
    shape = has_shape(spec$dist), rate = 2L * clustered, slope = 2L * clustered,
    spill_mean = 2L * spec$spillover, spill_var = 2L * spec$spillover, shift = spec$shift
  )
  name <- kind <- rep.int(names(counts), counts)
  lagged <- kind %in% c("ar", "ma", "alpha", "beta", "gamma")
  name[lagged] <- paste0(kind, sequence(counts))[lagged]
  sided <- kind %in% sided_kinds
  name[sided] <- paste0(kind[sided], c("_lower", "_upper"))
  name[kind == "xreg"] <- colnames(spec$xreg)
  name[kind == "vreg"] <- paste0("vol_", colnames(spec$vreg))
  reserved <- kind == "xreg"
  if (any(reserved)) {
    reserved <- reserved & grepl("^(shape|sigma|shift|(alpha|beta|gamma)[0-9]+)$", name)
  }
  if (anyDuplicated(name) || any(reserved)) {
    clash <- name[duplicated(name) | reserved][1L]
    abort("regressors", "The name `", clash, "` is taken. Rename that regressor.")
  }
  list(name = name, kind = kind)
}

check_parameter_values <- function(x, known, name = deparse(substitute(x))) {
  if (length(x) == 0L) return(NULL)
  force(name)
  x <- unlist(x)
  if (!is.numeric(x) || !all(is.finite(x)) || sum(nzchar(unique(names(x)))) != length(x)) {
    abort_argument(name, "finite numbers with distinct names, such as c(mu = 0)", x)
  }
  unknown <- setdiff(names(x), known)
  if (length(unknown)) abort_unknown(unknown[1L], known, paste0("`", name, "` parameter"))
  x
}

check_enough_data <- function(returns, estimated) {
  needed <- if (estimated == 0L) 2L else max(10L, 3L * estimated)
  if (length(returns) < needed) {
    abort(
      "too_short", "`x` has too few observations: ", length(returns), ", where this model needs ",
      "at least ", needed, ". A GARCH model is reliable only with several hundred."
    )
  }
}

# For each kind: the lower bound, the upper bound and the order of size.
parameter_ranges <- function(spec, spread) {
  free <- c(-Inf, Inf)
  ranges <- rbind(
    mu = c(free, spread), ar = c(free, 1), ma = c(free, 1), xreg = c(free, spread),
    sigma = c(1e-5, 100, 1) * spread, omega = c(1e-10, 1e4, 0.1) * spread^2,
    alpha = c(0, 10, 0.1), beta = c(0, 1, 0.1), gamma = c(free, 1),
    vreg = c(free, 0.1 * spread^2), rate = c(-1, 0.9999, 0.3), slope = c(-200, 200, 1),
    spill_mean = c(free, 0.1), spill_var = c(free, 0.1),
    shape = if (spec$dist == "std") c(2.01, 500, 5) else c(0.25, 50, 1)
  )
  if (spec$variance == "gjr") ranges["gamma", ] <- ranges["alpha", ]
  if (spec$variance == "egarch") {
    ranges[c("omega", "alpha", "beta", "vreg"), ] <- rep(c(free, 0.1), each = 4L)
    if (spec$order[2L] == 1L) ranges["beta", 1:2] <- c(-1, 1)
  }
  ranges
}

# A column for each start.
starting_values <- function(table, spec, centre, spread, given) {
  kind <- table$kind
  tries <- if (spec$order[1L] > 0L) nrow(start_weights) else 1L
  starts <- matrix(0, length(kind), tries, dimnames = list(table$name, NULL))
  starts[1L, ] <- centre
  starts[kind == "sigma", ] <- spread
  starts[kind == "shape", ] <- if (spec$dist == "std") 6 else 1.4
  # Later lags start with little weight, near the model of order one.
  for (weight in c("alpha", "beta")[spec$order > 0L]) {
    shares <- 0.1^seq_len(sum(kind == weight))
    starts[kind == weight, ] <- tcrossprod(shares / sum(shares), start_weights[, weight])
  }
  starts[names(given), ] <- as.double(given)
  if (!"omega" %in% names(given)) {
    egarch <- spec$variance == "egarch"
    rest <- 1 - colSums(starts[kind == "beta" | (kind == "alpha" & !egarch), , drop = FALSE])
    starts[kind == "omega", ] <- if (egarch) rest * log(spread^2) else pmax(rest, 0.01) * spread^2
  }
  starts
}

# Checks the user's values, and moves GJR's bounds so that alpha + gamma cannot be negative.
respect_given_values <- function(table, spec, given) {
  value <- table$starts[, 1L]
  alpha <- which(table$kind == "alpha")
  gamma <- which(table$kind == "gamma" & spec$variance == "gjr")
  if (length(gamma)) {
    table$lower[gamma] <- ifelse(table$fixed[alpha], -value[alpha], 0)
    table$lower[alpha] <- ifelse(table$fixed[gamma], pmax(-value[gamma], 0), 0)
    unset <- alpha[!table$name[alpha] %in% names(given)]
    table$starts[unset, ] <- table$starts[unset, ] + table$lower[unset]
    value[gamma] <- ifelse(table$fixed[alpha], value[gamma], pmax(value[gamma], 0))
  }
  # A fixed value need only be possible; it may lie beyond the search's bounds.
  lower <- table$lower
  lower[table$fixed & table$kind %in% c("omega", "sigma") & lower > 0] <- 0
  upper <- replace(table$upper, table$fixed & !table$kind %in% c("shape", "shift"), Inf)
  upper[table$fixed & table$kind == "rate"] <- 1
  value[table$kind == "slope"] <- 0
  wrong <- which(table$name %in% names(given) & (value < lower | value > upper))[1L]
  if (!is.na(wrong)) {
    abort(
      "parameter", "`", table$name[wrong], "` must lie between ", signif(lower[wrong], 3L), " and ",
      signif(upper[wrong], 3L), ", but is given as ", given[[table$name[wrong]]], "."
    )
  }
  table$starts <- unique(table$starts, MARGIN = 2L)
  table
}
