locked_share <- function(x = limited_share(400, 2)) x[seq_len(max(which(x$hit < 0))), ]

test_that("one and two threads give identical draws, and the fit survives a file", {
  x <- limited_share(200, 1)
  for (sampler in c("nuts", "griddy")) {
    fits <- lapply(1:2, function(threads) {
      set.seed(4)
      quiet_latent(x, draws = 30, warmup = 30, threads = threads, sampler = sampler)
    })
    parts <- c("draws", "volatility", "leftovers", "price_ratios", "next_day")
    expect_identical(fits[[1]][parts], fits[[2]][parts])
  }
  expect_identical(unserialize(serialize(fits[[1]], NULL)), fits[[1]])
})

test_that("the default prior follows the data's scale", {
  x <- limited_share(300, 1)
  fits <- lapply(c(1, 0.01), function(scale) {
    set.seed(1)
    scaled <- as_price_returns(scale * x$return, scale * x$lower, scale * x$upper)
    latent_garch(scaled, dist = "norm")
  })
  error <- sqrt(2) * fits[[1]]$diagnostics$mcse
  expect_lt(max(abs(coef(fits[[2]]) * c(100, 1e4, 1, 1) - coef(fits[[1]])) / error), 4)
})

test_that("tomorrow's forecast starts from the leftover, and matches plain R", {
  x <- locked_share()
  fit <- quiet_latent(x, dist = "std", draws = 250)
  draws <- as.data.frame(draws_matrix(fit))
  centre <- draws$mu + fit$next_day[, 2]
  scale <- sqrt(fit$next_day[, 1] * (draws$shape - 2) / draws$shape)
  below <- Vectorize(function(y) mean(pt((y - centre) / scale, draws$shape)))
  close <- x$close[nrow(x)]
  limits <- 100 * log(unlist(limit_prices(close, price_rule(percent = 5, tick = 0.01))) / close)
  expect_true(all(fit$next_day[, 2] < 0))

  expect_warning(found <- predict(fit, level = c(0.01, 0.6)), class = "limitvol_warning_level")
  expect_equal(found$p_limit_down[1], below(limits[[1]]))
  expect_equal(found$p_limit_up[1], 1 - below(limits[[2]]))
  expect_equal(found$mean[1], mean(centre))
  expect_equal(c(found$var[1], found$es[1]), rep(limits[[1]], 2))
  expect_equal(below(found$var[2]), 0.6)
  expect_equal(found$es[2], found$var[2] - integrate(below, limits[[1]], found$var[2])$value / 0.6)
  upper <- predict(fit, level = 0.3, tail = "upper")
  expect_equal(below(upper$var), 0.7)
  beyond <- integrate(function(y) 1 - below(y), upper$var, limits[[2]])$value
  expect_equal(upper$es, upper$var + beyond / 0.3)

  tobit <- suppressWarnings(update(fit, link = "tobit"))
  expect_equal(predict(tobit)$mean[1], coef(tobit)[["mu"]])
  expect_gt(found$p_limit_down[1], predict(tobit)$p_limit_down[1])
})

test_that("days still locked match a plain simulation", {
  theta <- c(mu = 0, omega = 1, alpha1 = 0.2, beta1 = 0.7)
  x <- as_price_returns(c(0.5, -1, 0.2, -2, -2, -2), -2, 2)
  set.seed(1)
  fit <- latent_garch(x, dist = "norm", fixed = theta, start_variance = 4)
  h <- rep(fit$next_day[, 1], 25)
  gap <- rep(fit$next_day[, 2], 25)
  locked <- TRUE
  survival <- 1
  for (day in 1:6) {
    e <- sqrt(h) * rnorm(1e5)
    gap <- gap + e + 2
    locked <- locked & gap < 0
    survival <- c(survival, mean(locked))
    h <- 1 + 0.2 * e^2 + 0.7 * h
  }
  found <- predict(fit, 6, n_paths = 1e5, type = "locked")
  expect_lt(max(abs(found$at_least - survival)), 4 * sqrt(2 * 0.25 / 1e5))
  expect_equal(sum(found$probability), 1)
  expect_identical(predict(fit, type = "locked")$days, 0:30)

  # The filter's last particles stand for the same posterior as the sampler's last state.
  early <- latent_garch(
    x[1:3, ], dist = "norm", fixed = theta, start_variance = 4, control = list(particles = 50000)
  )
  filtered <- predict(early, newdata = x[4:6, ])
  error <- posterior::mcse_mean(matrix(fit$next_day[, 2], ncol = 4))
  expect_lt(abs(filtered$mean[1] - predict(fit)$mean[1]), 4 * error)
})

test_that("without a memory in the variance, the Tobit filter is the censored likelihood", {
  x <- limited_share(300, 1)
  theta <- c(mu = 0.1, omega = 6, alpha1 = 0, beta1 = 0, shape = 5)
  latent <- quiet_latent(x, "tobit", "std", fixed = theta, start_variance = 6, draws = 10)
  censored <- limit_garch(x, dist = "std", fixed = theta, likelihood = "density")
  expect_equal(c(logLik(latent)), c(logLik(censored)))
  expect_equal(filter_returns(latent), filter_returns(censored))
  expect_equal(predict(latent, level = c(0.001, 0.2)), predict(censored, level = c(0.001, 0.2)),
    ignore_attr = TRUE, tolerance = 1e-7
  )
  plain <- update(latent, link = "none")
  expect_equal(predict(plain)$es, predict(update(censored, limits = "none"))$es, tolerance = 1e-6)
})

test_that("the filter's ranks are uniform and independent under the model", {
  set.seed(8)
  theta <- c(mu = 0, omega = 0.1, alpha1 = 0.15, beta1 = 0.8)
  x <- latent_sample(3000, theta, "carryover", 1.5)$x
  fit <- quiet_latent(
    x, dist = "norm", fixed = theta, start_variance = 1, draws = 2, warmup = 0, chains = 1,
    control = list(particles = 300)
  )
  z <- residuals(fit, "quantile")
  expect_gt(ks.test(z, "pnorm")$p.value, 0.001)
  expect_gt(Box.test(z, 5)$p.value, 0.001)
  expect_lt(Box.test(residuals(update(fit, link = "tobit"), "quantile"), 5)$p.value, 0.001)
})

test_that("simulated prices obey a dated rule, and catch up with the equilibrium", {
  dates <- as.Date("2020-01-01") + 0:200
  rule <- c(price_rule(absolute = 0.5), price_rule(percent = 1, from = dates[101]))
  x <- price_returns(data.frame(date = dates, close = rep_len(c(50, 50.2), 201)), rule)
  theta <- c(mu = 0, omega = 1, alpha1 = 0, beta1 = 0)
  fit <- latent_garch(x, dist = "norm", fixed = theta, start_variance = 1, draws = 5)
  path <- function(what) simulate(fit, 50, seed = 1, what = what)
  again <- price_returns(data.frame(date = dates, close = c(50, path("price")[[1]])), rule)
  expect_identical(again$hit, path("hit")[[1]])
  expect_gt(sum(again$hit != 0), 40)
  shocks <- as.matrix(path("return")) + diff(rbind(0, as.matrix(path("leftover"))))
  expect_gt(ks.test(shocks, "pnorm")$p.value, 0.001)
})

test_that("no leftover crosses a dropped day", {
  close <- c(100, 101, 99, 108.9, 140, 141, 139, 152.9, 153, 150, 152, 151, 149)
  x <- suppressWarnings(price_returns(close, price_rule(percent = 10), outside = "drop"))
  theta <- c(mu = 0, omega = 30, alpha1 = 0, beta1 = 0)
  fit <- latent_garch(x, dist = "norm", fixed = theta)
  expect_identical(which(x$hit != 0), c(3L, 6L))
  expect_identical(which(fitted(fit) != 0), 7L)
  # Data that end before the dropped day know nothing of it.
  expect_gt(predict(update(fit, x = x[1:3, ]))$mean[1], 0)
})

test_that("a pressed bound, a degenerate GED and poor chains each warn", {
  x <- limited_share(400, 1)
  set.seed(1)
  expect_warning(
    fit <- latent_garch(x, prior = list(shape = c(0.5, 1.2))), "upper bound of `shape`",
    class = "limitvol_warning_prior_bound"
  )
  expect_output(print(summary(fit)), "R-hat.*0 divergences.*presses on")
  expect_warning(latent_garch(x, draws = 20, warmup = 50), class = "limitvol_warning_convergence")
  sticky <- replace(rnorm(300), sample(300, 90), 0)
  expect_named(quiet_latent(sticky, draws = 100, warmup = 100)$notes["degenerate"], "degenerate")
  expect_false("degenerate" %in% names(quiet_latent(sticky, dist = "std", draws = 50)$notes))
})

test_that("bad input is refused with its cause", {
  x <- limited_share(100, 1)
  expect_cause(latent_garch(x, link = "carry"), "argument", "link")
  expect_cause(latent_garch(x, prior = list(alpha = c(0, 1))), "unknown_argument", "alpha1")
  expect_cause(latent_garch(x, prior = list(omega = c(-1, 1))), "prior", "prior\\$omega")
  expect_cause(latent_garch(x, prior = list(beta1 = c(0.9, 0.1))), "prior", "rising")
  expect_cause(latent_garch(x, dist = "std", fixed = c(shape = 2)), "prior", "fixed\\$shape")
  stationary <- list(stationary = TRUE, alpha1 = c(0.3, 1))
  expect_cause(latent_garch(x, prior = stationary, fixed = c(beta1 = 0.8)), "prior", "persistence")
  expect_cause(latent_garch(x, fixed = c(omega = 0, alpha1 = 0, beta1 = 0)), "start")
  expect_cause(latent_garch(x, start_variance = 0), "argument", "start_variance")
  expect_cause(latent_garch(x, control = list(published = TRUE)), "argument", "griddy")
  expect_cause(latent_garch(x[1:5, ]), "too_short")
  expect_cause(latent_garch(price_returns(x$close, type = "simple")), "argument", "log returns")
  expect_cause(latent_garch(x, draws = 1e8), "memory", "limitvol.max_gb")
  expect_cause(latent_prices(limit_fit(x)), "argument", "latent_garch")
})

test_that("the methods and plots work", {
  x <- locked_share()
  set.seed(1)
  fit <- latent_garch(x, dist = "norm", fixed = c(mu = 0))
  expect_identical(dim(augment(fit)), c(nrow(x), 12L))
  expect_identical(tidy(fit)$term, c("mu", "omega", "alpha1", "beta1"))
  expect_identical(attr(logLik(fit), "df"), 3L)
  band <- latent_volatility(fit, 0.5)
  expect_true(all(band$lower <= band$upper & band$lower >= latent_volatility(fit)$lower))
  draws <- fit$draws[, , "beta1"]
  expect_equal(cusum_paths(draws)[100, 2], (mean(draws[1:100, 2]) - mean(draws)) / sd(draws))
  pdf(NULL)
  on.exit(dev.off())
  for (which in c("price", "leftover", "volatility", chain_plots)) expect_silent(plot(fit, which))
  expect_silent(plot(fit, rows = 1:50))
  expect_silent(plot(predict(fit, 5)))
  other <- quiet_latent(x, "none", draws = 100)
  expect_setequal(plot_posteriors(fit, other, truth = c(beta1 = 0.8)), names(coef(other)))
})

test_that("an interrupted run leaves R usable", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
  session <- callr::r_session$new()
  on.exit(session$close())
  session$run(function() assign("x", limitvol::simulated_returns(), globalenv()))
  for (sampler in c("nuts", "griddy")) {
    session$call(function(sampler) {
      tryCatch(
        limitvol::latent_garch(get("x"), draws = 1e6, sampler = sampler),
        interrupt = function(condition) "stopped"
      )
    }, list(sampler))
    Sys.sleep(1)
    session$interrupt()
    expect_identical(session$poll_process(60000), "ready")
    expect_identical(session$read()$result, "stopped")
  }
  again <- function() suppressWarnings(limitvol::latent_garch(get("x")[1:200, ], draws = 20))
  expect_s3_class(session$run(again), "latent_garch")
})

test_that("Example 5.1 has a shape near 3 with the limits ignored, and near 2 with them", {
  skip_on_cran()
  source(system.file("studies", "wei-design.R", package = "limitvol"), local = TRUE)
  set.seed(1)
  shapes <- rowMeans(replicate(6, {
    x <- wei_example()
    vapply(c("none", "tobit", "carryover"), function(link) {
      coef(quiet_latent(x, link, prior = wei_prior, draws = 300, chains = 1))[["shape"]]
    }, 0)
  }))
  expect_gt(shapes[["none"]], 2.7)
  expect_lt(max(abs(shapes[-1] - 2)), 0.25)
})

test_that("a real share converges at the defaults", {
  skip_on_cran()
  x <- real_returns("limits/cn_sh600111.csv")
  set.seed(1)
  expect_lt(glance(latent_garch(x))$max_rhat, 1.01)
})

test_that("a skewed latent forecast mixes over each draw's own skew, in both tails", {
  set.seed(1)
  x <- as_price_returns(rlimit(200, 0, 1, -2, 2, dist = "snorm", skew = 0.6), -2, 2)
  fit <- quiet_latent(x, dist = "snorm", draws = 50, chains = 1)
  states <- posterior_states(fit)
  below <- function(at) {
    mean(
      apply(states, 2, function(s) plimit(at, s[1] + s[7], sqrt(s[6]), dist = "snorm", skew = s[5]))
    )
  }
  risk <- predict(fit, level = 0.2)
  expect_equal(c(risk$p_limit_down, risk$p_limit_up), c(below(-2), 1 - below(2)))
  expect_equal(below(risk$var), 0.2)
  expect_equal(below(predict(fit, level = 0.2, tail = "upper")$var), 0.8)
})

test_that("the filter and the runs draw from the right tail of a skewed law", {
  theta <- c(mu = 0, omega = 1, alpha1 = 0, beta1 = 0, skew = 0.6)
  density <- function(z) plain_density(z, "snorm", 0.6)
  for (side in c(-1, 1)) {
    x <- as_price_returns(c(0.2, side, 0.3), -1, 1)
    set.seed(1)
    fit <- quiet_latent(
      x, dist = "snorm", fixed = theta, start_variance = 1, draws = 20, chains = 1
    )
    two_days <- function(gap) density(side * (1 + gap)) * density(0.3 - side * gap)
    exact <- log(density(0.2) * integrate(two_days, 0, Inf)$value)
    expect_equal(c(logLik(fit, particles = 20000)), exact, tolerance = 2e-3)
    again <- function(gap) {
      density(side * (1 + gap)) *
        plimit(side * (1 - gap), dist = "snorm", skew = 0.6, lower.tail = side < 0)
    }
    runs <- predict(fit, 2, level = 0.1, n_paths = 1e5)
    runs <- runs[2, if (side < 0) "p_run_down" else "p_run_up"]
    expect_close(runs, integrate(again, 0, Inf)$value, 0.02)
  }
})
