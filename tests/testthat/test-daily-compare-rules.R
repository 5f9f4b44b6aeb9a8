test_that("a constant volatility gives the known figures, within the stated errors", {
  x <- as_price_returns(rep(c(-1, 1), 20), -2, 2)
  theta <- c(mu = 0, omega = 4, alpha1 = 0, beta1 = 0)
  fit <- quiet_latent(x, "tobit", "norm", fixed = theta, start_variance = 4, draws = 10, warmup = 0)
  set.seed(1)
  found <- compare_rules(fit, c(3, 50), n_ahead = 100, n_paths = 1000, level = 0.05)
  ends <- 100 * log(c(0.97, 1.03)) / 2
  tails <- pnorm(-abs(ends))
  near <- function(measure, rule, wanted) {
    gap <- found[[measure]][rule] - wanted
    expect_lt(abs(gap), 4 * found[[paste0(measure, "_mcse")]][rule] + 1e-9)
  }
  near("limit_days", 1, 100 * sum(tails))
  near("run_length", 1, sum(tails) / sum(tails * (1 - 0.99 * tails)))
  near("gap", 1, 2 * sum(dnorm(ends) - abs(ends) * tails))
  near("var_1", 1, 2 * ends[1])
  near("volatility", 2, 2)
  near("es_1", 2, -2 * dnorm(qnorm(0.05)) / 0.05)
  near("var_10", 2, sqrt(40) * qnorm(0.05))
  expect_identical(found$run_length[2], NA_real_)
  # One error from 20 batches is off by a sixth, so the root mean square of 30 is within 3%.
  errors <- replicate(30, compare_rules(fit, 3, n_ahead = 10, n_paths = 200)$limit_days_mcse)
  expect_close(sqrt(mean(errors^2)), 100 * sqrt(sum(tails) * (1 - sum(tails)) / 2000), 0.1)
  expect_output(print(found), "3% +50%.*held fixed")
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(found))
  expect_silent(plot(found[found$rule == "50%", ], "run_length"))
})

test_that("every model's random numbers stay in step across rules", {
  x <- simulated_returns(ranges = TRUE)[1:600, ]
  fits <- list(
    limit_vol(x), limit_garch(x, dist = "std"), quietly(limit_garch(x, limits = "truncated")),
    quiet_latent(x, dist = "std", draws = 20, warmup = 50, chains = 1)
  )
  for (fit in fits) {
    last_days <- vapply(c(4, 10), FUN.VALUE = numeric(3000), function(percent) {
      days <- c(coming_days(fit, 100, price_rule(percent = percent), NULL), in_step = TRUE)
      c(with_seed(1, simulate_days(fit, days, 300)$values)[91:100, ])
    })
    expect_gt(cor(last_days, method = "spearman")[1, 2], 0.6)
    found <- compare_rules(fit, list(NULL, again = NULL, price_rule(percent = 9)), 50, 200)
    expect_identical(found$rule, c("own", "again", "rule 3"))
    changes <- unlist(found[found$rule == "again", endsWith(names(found), "_change")])
    known <- !is.na(unlist(found[1, sub("_change", "", names(changes))]))
    expect_gte(sum(known), 6L)
    expect_identical(unname(changes[known]), numeric(sum(known)))
    expect_lt(found$volatility_change_mcse[3], found$volatility_mcse[3])
  }
})

test_that("compare_rules() refuses bad input with its cause", {
  fit <- limit_garch(limited_share(200, 1))
  expect_cause(compare_rules(fit), "argument", "rules")
  expect_cause(compare_rules(fit, list(10)), "argument", "rules")
  expect_cause(compare_rules(fit, -5), "argument", "rules")
  expect_cause(compare_rules(fit, 5, n_ahead = 9), "argument", "n_ahead")
  expect_cause(compare_rules(fit, 5, n_paths = 1e7), "too_long")
  expect_cause(compare_rules(update(fit, limits = "none"), 5), "argument", "ignore")
})
