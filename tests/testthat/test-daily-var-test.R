with_violations <- function(days, violated, level) {
  var_test(replace(numeric(days), violated, -2), rep(-1, days), level)
}

test_that("Kupiec's statistic has its known values", {
  found <- mapply(function(hits, level) {
    with_violations(400, seq_len(hits), level)$statistic[1]
  }, c(31, 16, 10, 5), c(0.1, 0.1, 0.05, 0.025))
  expect_equal(round(found, 4), c(2.4198, 20.2443, 6.3979, 3.1324))
})

test_that("Christoffersen's statistic is that of the table of transitions", {
  set.seed(1)
  for (days in c(300, 4016)) {
    hit <- seq_len(days) %in% sample(days, round(days * 216 / 4016))
    counts <- table(hit[-days], hit[-1])
    expected <- outer(rowSums(counts), colSums(counts)) / sum(counts)
    found <- with_violations(days, hit, 0.05)
    expect_equal(found$statistic[2], 2 * sum(counts * log(counts / expected), na.rm = TRUE))
    expect_equal(found$statistic[3], sum(found$statistic[1:2]))
    expect_equal(found$p_value, pchisq(found$statistic, c(1, 1, 2), lower.tail = FALSE))
  }
  expect_identical(found$violations[1], 216L)
})

test_that("the statistics are those that VaRTest of rugarch 1.5.6 gave", {
  found <- with_violations(400, c(5, 6, 40, 41, 42, 100, 180, 181, 260, 333, 399), 0.05)
  expect_equal(found$statistic[-2], c(5.05908070203, 21.2515751907))
  found <- with_violations(400, seq(7, 400, by = 13), 0.05)
  expect_equal(found$statistic[-2], c(5.49334451196, 10.7223652629))
  expect_equal(found$p_value[3], 0.00469534995427)
})

test_that("the statistics are finite with no violation, one on the last day, or all", {
  expect_equal(with_violations(400, 0, 0.05)$statistic, c(1, 0, 1) * -800 * log(0.95))
  expect_equal(with_violations(400, 1:400, 0.05)$statistic, c(1, 0, 1) * -800 * log(0.05))
  last <- 2 * (dbinom(1, 400, 1 / 400, log = TRUE) - dbinom(1, 400, 0.05, log = TRUE))
  expect_equal(with_violations(400, 400, 0.05)$statistic, c(last, 0, last))
  expect_true(all(is.finite(with_violations(1, 1, 0.05)$p_value)))
  expect_identical(with_violations(5, 0, numeric(5))$p_value, rep(1, 3))
  expect_lt(with_violations(5, 2, numeric(5))$p_value[1], 1e-20)
})

test_that("with a chance for each day the tests are those of a logistic regression", {
  set.seed(2)
  chance <- runif(500, 0, 0.3)
  hit <- runif(500) < 1.3 * chance
  deviance <- function(formula) glm(formula, binomial)$deviance
  offset <- qlogis(chance)
  expected <- c(
    deviance(hit ~ 0 + offset(offset)) - deviance(hit ~ offset(offset)),
    deviance(hit[-1] ~ offset(offset[-1])) - deviance(hit[-1] ~ hit[-500] + offset(offset[-1]))
  )
  expect_equal(with_violations(500, hit, chance)$statistic[1:2], expected, tolerance = 1e-6)
})

test_that("var_test mirrors for the upper tail, and refuses bad input", {
  set.seed(3)
  returns <- rnorm(200)
  expect_identical(var_test(-returns, 1.5, 0.05, "upper"), var_test(returns, -1.5, 0.05))
  expect_identical(var_test(c(-1, 0), c(-1, -1), 0.05)$violations[1], 0L)
  expect_warning(var_test(returns, 1.5, 0.05), class = "limitvol_warning_var_sign")
  expect_cause(var_test(returns, c(-1, -1), 0.05), "length")
  expect_cause(var_test(returns, -1, 5), "argument", "level")
  expect_error(var_test(returns, replace(-abs(returns), 7, NA), 0.05), "`var`.*row 7")
})
