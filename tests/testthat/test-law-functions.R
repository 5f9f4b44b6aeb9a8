test_that("the skewed laws are rugarch's", {
  # From ddist() and qdist() of rugarch 1.5-6.
  peer <- list(
    snorm = c(0.0106789370012, 0.3175723322905, 0.3876477871819, 0.02973766408969, -2.652431797564),
    sstd = c(0.01195936640232, 0.3338595599091, 0.4940360620689, 0.01788791109807, -3.193530593877),
    sged = c(0.0147011945225, 0.3065319876959, 0.4401780002328, 0.02699909190577, -2.97724651236)
  )
  for (dist in names(peer)) {
    law <- function(f, at) do.call(f, c(list(at, dist = dist), laws[[dist]]))
    expect_close(c(law(dlimit, c(-3, -0.4, 0.1, 2)), law(qlimit, 0.01)), peer[[dist]], 1e-11)
  }
})

test_that("a skew of 1 is the symmetric law, and its inverse the mirror image", {
  z <- c(-40, -2, 0, 0.3, 25)
  tail <- function(z, ...) plimit(z, shape = 5, log.p = TRUE, ...)
  expect_equal(tail(z, dist = "sstd", skew = 1), tail(z, dist = "std"))
  expect_equal(
    tail(z, dist = "sged", skew = 3), tail(-z, dist = "sged", skew = 1 / 3, lower.tail = FALSE)
  )
  expect_cause(dlimit(0, dist = "snorm"), "argument", "skew")
  expect_cause(dlimit(0, skew = 2), "argument", "only for `dist` \"snorm\"")
})

test_that("a limit 40 deviations out keeps its digits", {
  expect_equal(dlimit(-40, lower = -40, log = TRUE), -804.608, tolerance = 1e-6)
  far <- limit_moments(lower = 40, limits = "truncated")
  expect_equal(far$mean, exp(dnorm(40, log = TRUE) - pnorm(-40, log.p = TRUE)))
  expect_equal(
    plimit(qlimit(0.3, lower = 40, limits = "truncated"), 0, 1, 40, Inf, "truncated"), 0.3
  )
  expect_true(all(rlimit(50, lower = 40, upper = 41, limits = "truncated") >= 40))
})

test_that("heavy tails have the textbook kurtosis, or none", {
  expect_equal(limit_moments(dist = "std", shape = 4.3)$kurtosis, 3 + 6 / 0.3, tolerance = 1e-8)
  expect_equal(limit_moments(dist = "std", shape = 2.05)$variance, 1, tolerance = 1e-8)
  expect_identical(limit_moments(dist = "std", shape = 3.5)$kurtosis, Inf)
  expect_equal(limit_moments(dist = "laplace")$kurtosis, 6)
})

test_that("arguments recycle, NA passes, and bad ones are named", {
  expect_equal(dlimit(c(0, NA, 1), sigma = 1:3), dnorm(c(0, NA, 1), sd = 1:3))
  expect_identical(plimit(c(-Inf, Inf)), c(0, 1))
  expect_identical(dlimit(numeric()), numeric())
  expect_cause(dlimit(0, sigma = 0), "argument", "sigma")
  expect_cause(dlimit(0, dist = "std", shape = 2), "argument", "shape")
  expect_cause(dlimit(0, lower = 1, upper = 1), "limit_order")
  expect_cause(qlimit(1.5), "argument", "`p`")
  expect_cause(plimit(0, sgima = 2), "unknown_argument", "sigma")
})
