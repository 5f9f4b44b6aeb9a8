set.seed(1)
changes <- simulated_changes(2000, sigma = 0.6)
changes$time <- as.POSIXct("2020-01-06 09:00", tz = "UTC") + cumsum(changes$duration)
old <- changes[1:1000, ]
new <- changes[-(1:1000), ]
fit <- suppressWarnings(
  ordinal_sv(
    change ~ previous | log_duration, old,
    prior = list(phi = c(0.5, 0.95)), draws = 100, warmup = 100, chains = 1,
    control = list(target_acceptance = 0.8)
  ),
  classes = "limitvol_warning_convergence"
)
refit <- function(...) suppressWarnings(update(fit, ...), classes = "limitvol_warning_convergence")
probit <- refit(stochastic = FALSE, draws = 2000)
student <- refit(dist = "std", draws = 20, warmup = 20)

# The fit with some of its posterior means set.
set_at <- function(fit, ...) {
  values <- c(...)
  for (name in names(values)) fit$draws[, , name] <- values[[name]]
  fit
}

# The chance of each category (a column) for each state (a row).
cell_chances <- function(theta, trade, state) {
  mean <- theta[["(Intercept)"]] + theta[["previous"]] * trade$previous
  scale <- exp((-0.6 + theta[["vol_log_duration"]] * trade$log_duration + state) / 2)
  cutpoints <- c(-Inf, 0, theta[c("c2", "c3", "c4")], Inf)
  below <- pt(outer(1 / scale, cutpoints - mean), c(theta, shape = Inf)[["shape"]])
  unname(below[, -1, drop = FALSE] - below[, -6, drop = FALSE])
}

plain_filter <- function(theta, data, grid) {
  jump <- function(to, from) dnorm(to, theta[["phi"]] * from, theta[["sigma"]])
  jumps <- outer(grid, grid, jump)
  law <- jump(grid, 0)
  chances <- matrix(0, nrow(data), 5)
  scale <- numeric(nrow(data))
  for (t in seq_len(nrow(data))) {
    law <- law / sum(law)
    joint <- law * cell_chances(theta, data[t, ], grid)
    chances[t, ] <- colSums(joint)
    scale[t] <- sum(law * exp((-0.6 + theta[[3]] * data$log_duration[t] + grid) / 2))
    law <- c(jumps %*% joint[, as.integer(data$change[t])])
  }
  list(chances = chances, scale = scale)
}

chances_of <- function(filtered) unname(as.matrix(filtered[paste0("p_", -2:2)]))

test_that("the first two trades' likelihood matches quadrature", {
  for (each in list(fit, student)) {
    theta <- coef(each)
    over_state <- function(centre, f) {
      density <- function(state) dnorm(state, centre, theta[["sigma"]]) * f(state)
      integrate(density, centre - 8, centre + 8, rel.tol = 1e-10)$value
    }
    seen <- function(t, state) cell_chances(theta, old[t, ], state)[, as.integer(old$change[t])]
    both <- over_state(0, function(first) {
      seen(1, first) * vapply(theta[["phi"]] * first, over_state, 0, function(g) seen(2, g))
    })
    expect_equal(sum(filter_trades(each)$log_score[1:2]), log(both), tolerance = 1e-7)
  }
})

test_that("the filter matches a plain one on a finer grid, old trades and new", {
  short <- function(fit) {
    fit$model[c("y", "x", "z")] <- lapply(fit$model[c("y", "x", "z")], head, 50)
    fit$data <- head(fit$data, 50)
    fit
  }
  cases <- list(
    fit, student, set_at(fit, phi = -0.7, sigma = 1.5), set_at(student, phi = 0.99, shape = 2.5)
  )
  for (each in lapply(cases, short)) {
    plain <- plain_filter(coef(each), changes[1:100, ], seq(-25, 25, by = 0.125))
    found <- rbind(filter_trades(each), filter_trades(each, changes[51:100, ]))
    expect_equal(chances_of(found), plain$chances, tolerance = 1e-7)
    expect_equal(found$sigma, plain$scale, tolerance = 1e-6)
    seen <- plain$chances[cbind(1:100, as.integer(changes$change[1:100]))]
    expect_equal(found$log_score, log(seen), tolerance = 1e-7)
  }
})

test_that("every vector path gives the same forecasts", {
  found <- on_each_path(function() lapply(list(fit, student, probit), filter_trades))
  for (other in found[-1]) expect_equal(other, found[[1]], tolerance = 1e-9)
})

test_that("a fit saved by 0.2.0 is filtered too", {
  saved <- fit
  saved$model$stochastic <- saved$arguments$stochastic <- NULL
  expect_identical(filter_trades(saved, new), filter_trades(fit, new))
})

test_that("the grid widens when new trades push the state far out", {
  calm <- set_at(fit, "(Intercept)" = 1.1, previous = 0, c2 = 1.05, c3 = 1.15, c4 = 2)
  calm <- set_at(calm, phi = 0.98, sigma = 0.1)
  still <- data.frame(change = ordered(rep(0, 300), -2:2), previous = 3, log_duration = 0)
  plain <- plain_filter(coef(calm), rbind(old[names(still)], still), seq(-14, 5, by = 0.07))
  expect_equal(chances_of(filter_trades(calm, still)), tail(plain$chances, 300),
               tolerance = 1e-7, ignore_attr = TRUE)
})

test_that("the probit has no state, and its posterior is centred on the maximum likelihood", {
  theta <- coef(probit)
  expect_named(theta, head(names(coef(fit)), -2))
  expect_output(print(probit), "Ordered probit with normal errors")
  y <- as.integer(old$change)
  log_likelihood <- function(theta) {
    cutpoints <- c(-Inf, 0, theta[4:6], Inf)
    below <- function(k) {
      pnorm(cutpoints[k], theta[1] + theta[2] * old$previous,
            exp((-0.6 + theta[3] * old$log_duration) / 2))
    }
    sum(log(below(y + 1) - below(y)))
  }
  expect_equal(c(logLik(probit)), log_likelihood(theta))
  best <- optim(theta, log_likelihood, control = list(fnscale = -1, reltol = 1e-12), hessian = TRUE)
  errors <- sqrt(diag(solve(-best$hessian)))
  expect_lt(max(abs(theta - best$par) / errors), 0.25)
  expect_equal(sqrt(diag(vcov(probit))), errors, tolerance = 0.1)
  expect_equal(c(predict(probit, new[1, ])), c(cell_chances(theta, new[1, ], 0)), tolerance = 0.01)
  expect_equal(dim(simulate(probit, 2)), c(1000, 2))
  expect_equal(sigma(probit), exp((-0.6 + theta[[3]] * old$log_duration) / 2), tolerance = 0.01)

  far <- data.frame(change = 2, previous = 3, log_duration = -10 / theta[[3]])
  edge <- (theta[["c4"]] - theta[[1]] - theta[[2]] * far$previous) / exp(-5.3)
  expect_equal(filter_trades(probit, far)$log_score, pnorm(-edge, log.p = TRUE))
  expect_error(
    update(probit, prior = list(phi = c(0, 1))), "no `phi`",
    class = "limitvol_error_argument"
  )
})

test_that("held trades are skipped, logs are centred again, and other trades are refused", {
  expected <- filter_trades(fit, new)
  expect_identical(nrow(expected), 1000L)
  expect_equal(filter_trades(fit, changes), expected)
  expect_equal(filter_trades(fit, changes[-(1:900), ]), expected)
  own_centre <- transform(new, log_duration = log_duration + 0.4)
  expect_equal(filter_trades(fit, own_centre), expected)
  expect_equal(filter_trades(fit, own_centre[1, ]), expected[1, ])
  forecast <- function(data) with_seed(1, predict(fit, data[1:2, ]))
  expect_equal(forecast(own_centre), forecast(new))

  refused <- function(cause, data) {
    expect_error(filter_trades(fit, data), class = paste0("limitvol_error_", cause))
  }
  refused("no_new_trades", old)
  refused("time", transform(changes, change = rev(change)))
  refused("time", new[1000:1, ])
  refused("response", transform(new, change = ordered(change, -3:3)))
  refused("missing_value", within(new, change[3] <- NA))
  refused("formula", new[c("change", "previous")])
  refused("argument", transform(new, previous = as.character(previous)))
  refused("argument", 1:3)
  refused("explosive", data.frame(change = 0, previous = 3, log_duration = 1e6))
})

test_that("the methods honour newdata, and take broom's arguments", {
  found <- filter_trades(fit, new)
  expect_equal(sigma(fit, newdata = new), found$sigma)
  expect_equal(fitted(fit, newdata = new), coef(fit)[[1]] + coef(fit)[[2]] * new$previous)
  expect_equal(unname(fitted(fit, "probabilities", newdata = new)), chances_of(found))
  expect_equal(c(logLik(fit, newdata = new)), sum(found$log_score))
  expect_equal(BIC(fit), 8 * log(1000) - 2 * sum(filter_trades(fit)$log_score))

  added <- augment(fit, newdata = changes)
  expect_equal(added[names(new)], new)
  expect_equal(added$.sigma, found$sigma)
  expect_true(all(added$.resid[new$change == 2] > 0))
  unseen <- new[names(new) != "change"]
  expect_named(augment(fit, newdata = unseen), c(names(unseen), ".fitted", ".sigma"))
  expect_error(logLik(fit, newdata = unseen), "`change`", class = "limitvol_error_formula")
  expect_equal(augment(fit, data = data.frame(id = 1:1000))[-1], augment(fit)[-seq_along(old)],
               ignore_attr = TRUE)
  expect_error(augment(fit, data = changes), "1,000 rows", class = "limitvol_error_argument")

  plain <- tidy(fit, conf.int = TRUE, conf.level = 0.8)
  moved <- c("estimate", "conf.low", "conf.high")
  expect_equal(
    tidy(fit, conf.int = TRUE, conf.level = 0.8, exponentiate = TRUE),
    replace(plain, moved, exp(plain[moved]))
  )
})

test_that("compare_fits() finds the stochastic volatility, in sample and on new trades", {
  inside <- compare_fits(probit, fit)
  expect_identical(inside$model, c("fit", "probit"))
  expect_equal(inside$BIC, c(BIC(fit), BIC(probit)))
  ahead <- compare_fits(probit, fit, student, newdata = changes)
  found <- filter_trades(fit, new)
  own <- ahead[ahead$model == "fit", ]
  ranked <- (t(apply(chances_of(found), 1, cumsum)) - outer(as.integer(new$change), 1:5, "<="))^2
  expect_equal(own$mean, c(-mean(found$log_score), sum(ranked) / 1000))
  expect_lt(own$dm_statistic[1], -2)

  other <- refit(data = changes[1:900, ], stochastic = FALSE)
  daily <- limit_garch(simulated_returns()[1:500, ])
  refused <- function(...) expect_error(compare_fits(...), class = "limitvol_error_not_comparable")
  refused(fit, other)
  refused(fit, other, newdata = changes)
  refused(fit, daily)
  refused(daily, newdata = new)
})

test_that("sizes that are too large are refused at once", {
  refused <- function(code) expect_error(code, class = "limitvol_error")
  for (size in c(1e9, 1e12)) {
    refused(simulate(fit, size))
    refused(category_shares(fit, nsim = size))
    refused(predict(fit, n_ahead = size))
    refused(print(summary(fit), digits = size))
    for (name in c("draws", "warmup", "chains", "threads")) {
      refused(do.call(update, c(list(fit), setNames(size, name))))
    }
  }
  expect_error(simulate(fit, 1e6), "Lower `nsim`", class = "limitvol_error_memory")
  expect_error(update(fit, . ~ factor(time)), "500 values", class = "limitvol_error_formula")
  expect_error(plot(fit, rows = 1e9), "`rows` must be a whole number from 1 to 1000", fixed = TRUE)
})

test_that("held trades are found by value where they have only a time of day, or no time", {
  clock <- function(day) transform(day, time = 34200 + cumsum(duration))
  for (timed in list(clock, function(day) day[names(day) != "time"])) {
    days <- list(timed(old), timed(new))
    own <- replace(fit, "data", days[1])
    expected <- filter_trades(own, days[[2]])
    expect_identical(nrow(expected), 1000L)
    both <- do.call(rbind, days)
    expect_equal(filter_trades(own, both)[-1], expected[-1])
    expect_equal(filter_trades(own, both[-(1:900), ])[-1], expected[-1])
    both$change[500] <- setdiff(levels(both$change), both$change[500])[1]
    expect_error(filter_trades(own, both), class = "limitvol_error_time")
  }
})
