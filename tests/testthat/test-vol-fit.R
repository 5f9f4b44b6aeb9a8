rule <- price_rule(5, tick = 0.01)
truth <- vol_truth(level = 0.9, idle = -3)
prices <- vol_prices(400, 1, truth)
x <- price_returns(prices, rule)

# The share's own law. test-vol-terms.R adds the shared terms.
own_vol <- function(...) limit_vol(..., terms = FALSE)
quiet_vol <- function(...) suppressMessages(own_vol(...))
fit <- own_vol(x)

unlimited <- function(prices) {
  suppressWarnings(price_returns(prices, price_rule(tick = 0.01)), "limitvol_warning_pile")
}

forms <- list(
  "ranges, limits and ticks" = x,
  "some ranges missing" = price_returns(
    transform(prices, high = replace(high, 3 * 1:100, NA)), rule
  ),
  "closes alone" = price_returns(prices[c("date", "close")], rule),
  "no limits" = unlimited(prices),
  "no ticks" = as_price_returns(x$return, x$lower, x$upper, x$date),
  "bare returns" = as_price_returns(x$return)
)

test_that("the sample has every kind of day", {
  expect_true(all(c(-1, 1) %in% x$hit[x$high == x$low]))
  expect_gt(sum(x$return == 0), 10)
})

for (form in names(forms)) {
  test_that(paste("with", form, "it matches a plain recursion, and its gradient differences"), {
    own <- quiet_vol(forms[[form]])
    expect_true(own$converged)
    days <- plain_vol(own$data, coef(own))
    expect_equal(own$scale, vapply(days, `[[`, 0, "s"), tolerance = 1e-9)
    expected <- vapply(days, `[[`, 0, "log_score")
    expect_equal(filter_returns(own)$log_score, expected, tolerance = 1e-9)
    expect_equal(c(logLik(own)), sum(expected), tolerance = 1e-10)

    at <- function(theta) {
      core_vol_scores(list(theta = theta, log_size = own$log_size), vol_series(own))
    }
    found <- at(coef(own))
    expect_equal(found[, 32], expected, tolerance = 1e-9)
    expect_equal(
      found[, -32], differences(function(theta) at(theta)[, 32], coef(own)), tolerance = 1e-5
    )
    raw <- t(t(found[, -32]) * diag(own$jacobian))
    expect_equal(own$information, crossprod(raw))
    # The mode: the likelihood's slope balances the prior's.
    pull <- (core_vol_link(coef(own), FALSE)$raw - own$prior$mean) / own$prior$sd^2
    slope <- colSums(raw) - pull
    expect_lt(drop(slope %*% solve(crossprod(raw) + diag(1 / own$prior$sd^2), slope)), 1e-3)
  })
}

for (path in vector_paths[-1]) {
  test_that(paste("the filter is the same on the path", path, "as on the portable one"), {
    run <- function() {
      list(core_vol_scores(vol_model(fit), vol_series(fit)), limit_vol(x)$information)
    }
    expect_equal(on_path(path, run()), on_path("portable", run()), tolerance = 1e-8)
  })
}

test_that("the chances of a day's prices sum to one, and give its risk", {
  locked <- which(x$high == x$low & x$hit != 0)
  for (day in c(50, locked[match(c(-1, 1), x$hit[locked])])) {
    own <- limit_vol(x[1:day, ], fixed = coef(fit))
    own$terms$weight[own$terms$part == "tail"] <- 0.4
    own$terms$feature[own$terms$part == "tail"] <- "one"
    last <- prices[day + 1, ]
    limits <- limit_prices(last$close, rule)
    closes <- round(seq(limits[[1]], limits[[2]], by = 0.01), 2)
    date <- predict(own)$date[1]
    days <- do.call(rbind, lapply(closes, function(close) {
      filter_returns(own, data.frame(date, close, high = close, low = close))
    }))
    chances <- exp(days$log_score)
    expect_equal(sum(chances), 1, tolerance = 1e-10)
    for (tail in c("lower", "upper")) {
      order <- if (tail == "lower") seq_along(closes) else rev(seq_along(closes))
      for (level in c(0.02, 0.3, 0.5)) {
        risk <- predict(own, level = level, tail = tail)
        share <- diff(c(0, pmin(cumsum(chances[order]), level)))
        expect_equal(risk$var, days$return[order][max(which(share > 0))])
        expect_equal(risk$es, sum(share * days$return[order]) / level)
      }
    }
    expect_equal(c(risk$p_limit_down, risk$p_limit_up), chances[c(1, length(chances))])
  }
})

test_that("without a grid, only an unchanged price has a range of ranks: the idle chance", {
  own <- own_vol(forms[["bare returns"]], fixed = coef(fit))
  idle <- vapply(plain_vol(own$data, coef(fit)), function(law) law$chances[[2]], 0)
  found <- forecast_days(own, nrow(x), 0.05, TRUE)
  expect_equal(found$up_to - found$under, idle * (x$return == 0))
})

test_that("without a grid, risk and moments are those of quadrature", {
  for (data in forms[c("no ticks", "bare returns")]) {
    for (day in c(60, which(x$hit > 0)[3] + 1, which(x$hit < 0)[3] + 1)) {
      own <- own_vol(data[1:day, ], fixed = coef(fit))
      law <- plain_vol(own$data, coef(fit))[[day]]
      ends <- c(data$lower[day], data$upper[day])
      below <- function(r) {
        law$chances[1] * law$cdf(law$z(r)) + law$chances[2] * (r >= 0) + law$chances[3]
      }
      for (lower_tail in c(TRUE, FALSE)) {
        found <- forecast_days(own, 1, 0.35, lower_tail)
        tail <- if (lower_tail) below else function(r) 1 - below(r)
        end <- ends[2 - lower_tail]
        if (!found$var %in% c(0, end)) expect_equal(tail(found$var), 0.35)
        knots <- sort(c(found$var, end, if (found$var * end < 0) 0))
        area <- mapply(
          function(a, b) integrate(tail, a, b, rel.tol = 1e-9)$value, head(knots, -1), knots[-1]
        )
        expect_equal(found$es, found$var + sign(end) * sum(area) / 0.35, tolerance = 1e-6)
      }
      moment <- function(k) {
        moving <- integrate(
          function(z) (law$s * (law$d + z))^k * law$density(z), -Inf, Inf, rel.tol = 1e-9
        )
        law$chances[1] * moving$value + sum((law$chances[3:4] * ends^k)[is.finite(ends)])
      }
      expect_equal(
        c(found$mean, found$sigma^2), c(moment(1), moment(2) - moment(1)^2), tolerance = 1e-6
      )
    }
  }
})

test_that("paths are what the filter would see, with ranges and locked days", {
  drawn <- own_vol(x, fixed = truth)
  drawn$log_size <- log(attr(prices, "size"))
  expect_equal(filter_returns(drawn)$sigma, attr(prices, "sigma"))
  expect_true(all(is.na(simulate(limit_vol(forms[["closes alone"]]), seed = 1, what = "high"))))
})

test_that("simulated ranges keep the states where the data's do", {
  for (width in c(0.5, 1)) {
    data <- simulated_returns(ranges = TRUE)
    data[c("high", "low")] <- data$close * (data[c("high", "low")] / data$close)^width
    own <- limit_vol(data)
    shock <- function(days) {
      ends <- with(days, lapply(list(high, low), function(end) return + 100 * log(end / close)))
      spread <- pmax(ends[[1]], 0) - pmin(ends[[2]], 0) - 0.6 * abs(days$return)
      mean(log(1.5 * spread / days$sigma + 0.5))
    }
    columns <- c(high = "high", low = "low", close = "price", return = "return", sigma = "sigma")
    drawn <- lapply(columns, function(what) unlist(simulate(own, 300, 1, what, n_ahead = 5)))
    expect_lt(abs(shock(drawn) - shock(c(own$data, list(sigma = own$sigma)))), 0.04)
  }
})

test_that("parameters are recovered from simulated data, and ranks are uniform there", {
  truth <- vol_truth(level = 0.6, idle = -3, slow_score = 0.015, mu = -0.02)
  long <- vol_prices(20000, 2, truth, price_rule(5, tick = 1), first = 1e6)
  # The price may wander far, so only a fine grid and the rule's percentage matter here.
  own <- limit_vol(price_returns(long, price_rule(5, tick = 1)), prior = NULL)
  truth[["level"]] <- truth[["level"]] + log(attr(long, "size")) - own$log_size
  expect_identical(setdiff(names(truth), own$free), "fast_score")
  for (type in c("opg", "hessian")) {
    z <- (coef(own) - truth)[own$free] / sqrt(diag(vcov(own, type)))
    expect_lt(max(abs(z)), 3.7)
    expect_lt(mean(z^2), 2)
  }
  set.seed(1)
  ranks <- pnorm(residuals(own, "quantile"))
  expect_gt(ks.test(ranks, "punif")$p.value, 0.001)
  expect_gt(Box.test(qnorm(ranks)^2, 10)$p.value, 0.001)
})

test_that("the units do not matter", {
  fit <- limit_vol(x)
  decimal <- limit_vol(price_returns(prices, rule, scale = 1))
  expect_equal(coef(decimal), coef(fit), tolerance = 1e-7)
  expect_equal(100 * predict(decimal)$es, predict(fit)$es)
  bare <- function(unit) coef(limit_vol(unit * x$return))
  expect_equal(bare(1e-4), bare(1e3), tolerance = 1e-7)
})

test_that("the filter forgets its start anywhere within the bounds", {
  long <- simulated_returns(ranges = TRUE)
  table <- vol_parameters()
  set.seed(1)
  gaps <- replicate(200, {
    share <- if (runif(1) < 0.5) runif(31) else rbinom(31, 1, 0.5)
    theta <- setNames(table$lower + share * (table$upper - table$lower), table$name)
    data <- if (runif(1) < 0.5) long else long[names(long) != "high"]
    scale <- function(first) {
      series <- vol_series(list(data = data[first:2500, ], spec = fit$spec))
      tail(
        core_vol_track(
          list(theta = theta, log_size = 0.7, terms = NULL, states = NULL), series
        )$scale,
        1
      )
    }
    abs(log(scale(1) / scale(300)))
  })
  expect_lt(max(gaps), 0.05)
  expect_cause(limit_vol(x, fixed = c(fast_keep = 1)), "parameter", "fast_keep")
  expect_cause(limit_vol(x, fixed = c(slow_score = -0.01)), "parameter", "slow_score")
  expect_match(memory_note(fit, 3), "not forgotten")
})

test_that("it stays sane in a long lock, and when the limit widens", {
  close <- Reduce(
    function(last, day) limit_prices(last, rule)[[1]], 1:30, prices$close[401], accumulate = TRUE
  )
  run <- data.frame(date = prices$date[401] + 0:30, close, high = close, low = close)
  locked <- advance(fit, run[-1, ], gap = "accept")
  risk <- predict(locked, 10, 0.01)
  expect_gt(risk$p_limit_down[1], 1 / 3)
  expect_lt(max(risk$sigma), 30)
  calm <- limit_vol(x[1:max(which(x$hit == 0)), ])
  narrow <- predict(calm, level = 0.2)
  wide <- predict(calm, level = 0.2, rule = price_rule(15))
  expect_equal(wide$var, narrow$var)
  expect_lt(wide$p_limit_up + wide$p_limit_down, (narrow$p_limit_up + narrow$p_limit_down) / 5)
})

test_that("an impossible range counts as a missing one, with one message", {
  broken <- prices
  broken$high[11] <- broken$close[11] - 0.01
  broken$low[c(21, 31)] <- c(0, 0.5 * broken$close[31])
  broken$high[41] <- NA
  said <- capture_messages(own <- limit_vol(price_returns(broken, rule)))
  expect_length(said, 1)
  expect_match(said, paste("4 days .*", prices$date[11]))
  broken$high[c(11, 21, 31)] <- NA
  expect_identical(coef(quiet_vol(price_returns(broken, rule))), coef(own))
  filled <- price_returns(transform(prices, high = close, low = close), rule)
  # Until a day has moved, nothing shows that the ranges are filled.
  rows <- match(TRUE, filled$return != 0 & filled$hit == 0):nrow(filled)
  closes <- forms[["closes alone"]]
  expect_identical(coef(quiet_vol(filled[rows, ])), coef(limit_vol(closes[rows, ])))
})

test_that("a short history leans on the prior, and counts few parameters", {
  short <- limit_vol(x[1:60, ])
  distance <- function(fit) {
    mean(abs(core_vol_link(coef(fit), FALSE)$raw - fit$prior$mean) / fit$prior$sd)
  }
  expect_lt(distance(short), distance(fit))
  share <- solve(fit$information + diag(1 / fit$prior$sd^2), fit$information)
  expect_equal(attr(logLik(fit), "df"), sum(diag(share)))
  expect_lt(attr(logLik(short), "df"), 5)
  expect_cause(limit_vol(x[1:19, ]), "too_short", "20")
  expect_cause(limit_vol(x[1:200, ], prior = NULL), "too_short", "without a prior")
  expect_cause(limit_vol(x, prior = "china"), "argument", "market_prior")
  expect_cause(limit_vol(rep(0, 50)), "constant")
  expect_warning(
    limit_vol(x, control = list(max_iterations = 1)), class = "limitvol_warning_convergence"
  )
})

test_that("the summary says what was learnt", {
  found <- summary(fit)
  expect_equal(coef(fit)[["fast_keep"]]^found$half_lives[["fast"]], 0.5)
  set.seed(1)
  runs <- predict(fit, 2, 0.01)
  expect_close(
    found$second_day,
    unlist(runs[2, c("p_run_down", "p_run_up")] / runs[1, c("p_run_down", "p_run_up")]), 0.1
  )
  expect_output(print(found), "halves in .* limit-down, the chance .* magnet")
  expect_output(print(summary(limit_vol(x$return))), "closes alone")
  expect_true(all(confint(fit, c("slow_score", "fast_range")) > 0))
})

test_that("a market's prior is learnt from its shares, on any number of threads", {
  truth <- vol_truth(gap = -0.1, mu_close = 0.2)
  market <- lapply(setNames(nm = 1:24), function(seed) vol_prices(500, seed, truth, first = 100))
  prior <- market_prior(market, rule = rule, threads = 1)
  left <- (prior$mean - truth) / (market_prior()$mean - truth)
  expect_lt(max(abs(left[c("gap", "mu_close")])), 1 / 3)
  expect_equal(prior$mean[["fast_score"]], market_prior()$mean[["fast_score"]])
  expect_identical(market_prior(market, rule = rule, threads = 2), prior)
  fresh <- price_returns(vol_prices(500, 99, truth, first = 100), rule)
  score <- function(prior) logLik(limit_vol(fresh[1:60, ], prior), newdata = fresh[-(1:60), ])
  expect_gt(score(prior), score(market_prior()))
  expect_output(print(prior), "24 series")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(prior))
  expect_cause(market_prior(market[1], rule = rule), "too_short", "two series")
  expect_cause(market_prior(rule = rule), "argument", "series")
})

test_that("no fit to a real file fails or degenerates", {
  for (name in names(stock_markets)) {
    own <- quiet_vol(real_returns(name))
    expect_length(own$notes, 0)
    expect_false(anyNA(predict(own, 5, n_paths = 500)))
    expect_gt(logLik(own), logLik(suppressWarnings(limit_garch(own$data, dist = "std"))))
  }
})
