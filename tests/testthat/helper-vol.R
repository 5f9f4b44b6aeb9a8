# limit_vol() in plain R, from its help page, sharing no code with the package.

# The law of day `t`, from the states and features in `now`. `by` has what the shared terms add to
# each part, and where the tail begins.
plain_vol_law <- function(p, now, size, days, limits, by = NULL) {
  shift <- function(part) if (is.null(by)) 0 else by[[part]]
  s <- size * exp(p$level + now$slow + now$fast + shift("scale")) * min(days, 30)^p$gap
  k <- p$skew + p$skew_sign * now$sign + p$skew_trend * now$trend + shift("skew")
  d <- p$mu + p$mu_sign * now$sign + p$mu_trend * now$trend + p$mu_close * now$close +
    p$mu_range * now$range - 1.6 * k + c(p$mu_down, 0, p$mu_up)[now$hit + 2] + shift("drift")
  nu <- c(p$shape_down, p$shape_up)
  stretch <- exp(c(-k, k))
  mass <- stretch / dt(0, nu) / sum(stretch / dt(0, nu))
  again <- exp(c(p$again_down, p$again_up) + c(p$locked_down, p$locked_up) * now$locked)
  again <- ifelse(now$hit == c(-1, 1), again, !is.null(by)) * exp(c(shift("down"), shift("up")))
  odds <- c(1, exp(p$idle + now$quiet), again * is.finite(limits))
  start <- 0.7 * limits[2]
  tail <- shift("tail_start")
  pull <- exp(-shift("tail"))
  wanted <- function(r) {
    ifelse(r > start, start + p$magnet * (r - start), pmax(r, tail) + pull * pmin(r - tail, 0))
  }
  side <- function(z) 1 + (z > 0)
  list(
    s = s, k = k, d = d, nu = nu, stretch = stretch, chances = odds / sum(odds),
    z = function(r) wanted(r) / s - d,
    slope = function(r) ifelse(r > start, p$magnet, ifelse(r < tail, pull, 1)) / s,
    cdf = function(z) {
      tail <- 2 * mass[side(z)] * pt(-abs(z) / stretch[side(z)], nu[side(z)])
      ifelse(z > 0, 1 - tail, tail)
    },
    density = function(z) {
      2 * mass[side(z)] * dt(z / stretch[side(z)], nu[side(z)]) / stretch[side(z)]
    }
  )
}

# The day's likelihood, and the parts of it that are the score's and the idle mass.
plain_vol_parts <- function(law, r, cell, hit) {
  if (cell[1] == cell[2] && hit == 0) {
    if (r == 0) return(c(law$chances[2], 0, law$chances[2]))
    z <- law$z(r)
    nu <- law$nu[1 + (z > 0)]
    y <- z / law$stretch[1 + (z > 0)]
    chance <- law$chances[1] * law$density(z) * law$slope(r)
    score <- (nu + 1) * y * (y + law$d / law$stretch[1 + (z > 0)]) / (nu + y^2) - 1
    return(c(chance, chance * score, 0))
  }
  cell <- c(if (hit < 0) -Inf else cell[1], if (hit > 0) Inf else cell[2])
  z <- law$z(cell)
  idle <- law$chances[2] * (cell[1] < 0 && cell[2] >= 0)
  pulls <- ifelse(is.finite(z), (z + law$d) * law$density(z), 0)
  moved <- law$chances[1] * c(diff(law$cdf(z)), -diff(pulls))
  c(moved[1] + idle + sum(law$chances[3:4] * (hit == c(-1, 1))), moved[2], idle)
}

plain_vol <- function(x, theta, size = mean(abs(x$return))) {
  p <- as.list(theta)
  bound <- function(y) y / sqrt(1 + y^2 / 9)
  now <- list(slow = 0, fast = 0, trend = 0, quiet = 0, sign = 0, range = 0, close = 0, hit = 0)
  now$locked <- FALSE
  gridded <- !anyNA(x$cell_lower)
  days <- if (inherits(x$date, "Date")) c(1, diff(x$date)) else rep(1, nrow(x))
  x <- as.list(x)
  lapply(seq_along(days), function(t) {
    r <- x$return[t]
    hit <- x$hit[t]
    before <- now
    limits <- c(x$lower_inner[t], x$upper_inner[t])
    moved <- function(by) plain_vol_law(p, before, size, days[t], limits, by)
    law <- moved(NULL)
    cell <- if (gridded) c(x$cell_lower[t], x$cell_upper[t]) else c(r, r)
    parts <- plain_vol_parts(law, r, cell, hit)
    score <- parts[2] / parts[1]
    ends <- 100 * log(c(x$low[t], x$high[t]) / x$reference[t])
    ranged <- length(ends) == 2 && !anyNA(ends)
    true <- range(0, ends)
    sign <- bound(r / law$s)
    range <- if (ranged) log((diff(true) + diff(cell) - 0.6 * abs(r)) / law$s + 0.5) - 0.65 else 0
    now <<- list(
      slow = 0.998 * now$slow + p$slow_score * score + p$slow_range * range + p$slow_sign * sign,
      fast = p$fast_keep * now$fast + p$fast_range * range + p$fast_score * score * (1 - ranged) +
        p$fast_sign * sign + c(p$fast_down, 0, p$fast_up)[hit + 2],
      trend = p$trend_keep * now$trend + sign,
      quiet = 0.993 * now$quiet + p$idle_learn * (parts[3] / parts[1] - law$chances[2]),
      sign = sign, range = range, close = if (ranged) bound((r - mean(true)) / law$s) else 0,
      hit = hit, locked = ranged && hit != 0 && ends[1] == ends[2]
    )
    c(law, list(
      log_score = log(parts[1]), before = before, after = now, moved = moved, cell = cell,
      limits = limits, gap = log(min(days[t], 30))
    ))
  })
}

# The share's laws under the `terms`, each with its day's `log_score`.
plain_shared_laws <- function(share, features, terms) {
  lapply(seq_along(features), function(t) {
    own <- share$laws[[t]]
    parts <- factor(terms$part, c("scale", "drift", "skew", "tail", "down", "up"))
    by <- tapply(terms$weight * features[[t]][terms$feature], parts, sum, default = 0)
    by <- c(by, tail_start = -2 * own$s * exp(sum(features[[t]][c("break", "held")])))
    law <- own$moved(by)
    c(law, log_score = log(plain_vol_parts(law, share$x$return[t], own$cell, share$x$hit[t])[[1]]))
  })
}

plain_share <- function(fit, first, listing = FALSE, capped = FALSE) {
  laws <- plain_vol(fit$data, coef(fit), exp(fit$log_size))
  list(x = fit$data, laws = laws, first = first, listing = listing, capped = capped)
}

vol_centre <- function() {
  prior <- market_prior()
  setNames(core_vol_link(prior$mean, TRUE)$value, names(prior$mean))
}

vol_truth <- function(...) {
  changes <- c(level = 0.3, ...)
  replace(vol_centre(), names(changes), changes)
}

# Prices drawn from the model, over weekdays, starting from `first`.
vol_prices <- function(days, seed, theta = vol_truth(), rule = price_rule(5, tick = 0.01),
                       first = 10) {
  calendar <- as.Date("2015-01-05") + 0:(2 * days)
  date <- calendar[format(calendar, "%u") < "6"][1:(days + 1)]
  close <- first * rep_len(c(1, 1.01), days + 1)
  stand_in <- data.frame(date, close, high = 1.015 * first, low = 0.996 * first)
  model <- limit_vol(price_returns(stand_in, rule), fixed = theta, terms = FALSE)
  draw <- function(what) c(first, simulate(model, seed = seed, what = what)[[1]])
  prices <- data.frame(date, high = draw("high"), low = draw("low"), close = draw("price"))
  structure(prices, size = exp(model$log_size), sigma = draw("sigma")[-1])
}
