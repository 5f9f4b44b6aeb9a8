test_that("the clustered laws give their known values", {
  bounds <- c(12, 10, 6, 5, 4, 3, 2)
  table <- limit_moments(0, 1, -bounds, bounds, "clustered", rate = 0.5, slope = c(-2, 2))
  expect_equal(round(table$centre, 4), c(0.9990, 0.9683, 0.3586, 0.2765, 0.2480, 0.2595, 0.3063))
  normal <- limit_moments(0.1, 1, -3, 3, "clustered", rate = c(0.7, 0.6), slope = c(-2, 1.5))
  expect_close(unlist(normal[1:5]), c(0.3627799, 2.3689852, -0.1097673, 2.4557917, 1.3217257), 5e-7)
  law <- list(0, 2, -7, 7, "clustered", "std", 4.3, c(0.9, 0.92), c(4, 6), "polynomial")
  expect_close(do.call(limit_moments, law)$normaliser, 1.0063959, 1e-7)
  density <- do.call(dlimit, c(list(c(-6.9, 0, 6.9)), law))
  expect_close(density, c(0.02004616, 0.25582711, 0.02694200), 5e-7)
  expect_close(do.call(plimit, c(-6.5, law)), 0.00716386, 1e-6)
})

test_that("random clustered laws have mass one, their moments, and quantiles that invert", {
  set.seed(1)
  for (case in 1:32) {
    dist <- names(shapes)[case %% 4 + 1]
    rate <- if (case %% 5 == 0) c(-0.1, 0.8) else runif(2, 0.1, 0.95)
    slope <- switch(case %% 7 + 1, c(0, 1e-9), c(-1, -1)) %||% rnorm(2, sd = 2)
    ends <- c(-runif(1, 2, 5), runif(1, 2, 5))
    law <- function(f, ...) {
      f(..., mu = 0.2, sigma = 1.5, lower = ends[1], upper = ends[2], limits = "clustered",
        dist = dist, shape = shapes[[dist]], rate = rate, slope = slope,
        cluster = cluster_forms[1 + (case > 16)])
    }
    knots <- sort(c(ends, 0.2, 0.2 + rate * (ends - 0.2)))
    expectation <- function(g, top = Inf) {
      weighted <- function(x) g(x) * law(dlimit, x)
      piece <- function(a, b) integrate(weighted, a, b, rel.tol = 1e-10)$value
      sum(mapply(piece, pmin(knots[-5], top), pmin(knots[-1], top)))
    }
    expect_equal(expectation(function(x) x^0), 1)
    expect_equal(expectation(function(x) x^0, 1.7), law(plimit, 1.7))
    mean <- expectation(identity)
    central <- sapply(2:4, function(k) expectation(function(x) (x - mean)^k))
    expected <- c(mean, central / central[1]^c(0, 1.5, 2))
    expect_equal(unlist(law(limit_moments)[1:4], use.names = FALSE), expected, tolerance = 1e-7)
    p <- c(1e-4, 1:19 / 20, 1 - 1e-4)
    x <- law(qlimit, p)
    expect_equal(law(plimit, x), p, tolerance = 1e-9)
    expect_equal(law(qlimit, 1 - p, lower.tail = FALSE), x)
    expect_equal(law(qlimit, 0:1), ends)
    expect_lt(max(abs(ecdf(law(rlimit, 5000))(x) - p)), sqrt(log(2e5) / 10000))
  }
})

test_that("rates of 1 give the truncated law, and a side with no limit has no cluster", {
  x <- seq(-3, 2, by = 0.25)
  expect_equal(
    dlimit(
      x, 0, 1, -3, 2, "clustered", rate = 1, slope = c(-5, 5)
    ), dlimit(x, 0, 1, -3, 2, "truncated")
  )
  one_sided <- function(rate) plimit(x, 0, 1, -Inf, 2, "clustered", rate = rate, slope = c(-5, 1))
  expect_identical(one_sided(c(0.1, 0.7)), one_sided(c(1, 0.7)))
  expect_equal(diff(one_sided(0.7)[1:2]) / one_sided(0.7)[1], diff(pnorm(x[1:2])) / pnorm(x[1]))
})

test_that("invalid clusters get a clear error", {
  clustered <- function(...) dlimit(0, lower = -3, upper = 3, limits = "clustered", ...)
  expect_cause(clustered(rate = c(-0.6, 0.5), slope = 1:2), "cluster_edges")
  expect_cause(clustered(rate = 1.1, slope = 1:2), "cluster_edges")
  expect_cause(clustered(mu = 4, rate = 0.5, slope = 1:2), "cluster_edges")
  expect_cause(clustered(rate = 0.5), "argument", "slope")
  expect_cause(dlimit(0, rate = 0.5), "argument", "clustered")
})

test_that("the mapping keeps probabilities, both ways", {
  law <- list(sigma = 2.7, lower = -5, upper = 5, rate = c(0.8, 0.7), slope = c(0.99, -0.99))
  latent <- c(-9, -1, 0.3, 6)
  observed <- do.call(map_returns, c(list(latent, "observed"), law))
  expect_equal(do.call(plimit, c(list(observed, limits = "clustered"), law)), pnorm(latent, 0, 2.7))
  expect_equal(do.call(map_returns, c(list(c(observed, 5)), law)), c(latent, -qnorm(1e-6, 0, 2.7)))
})

test_that("group mapping gives the clustered law, Lin's rates and the discounted leftover", {
  set.seed(2)
  days <- simulate_spillover(5000, discount = 0.8)
  expect_equal(days$wanted[-1], days$latent[-1] + 0.8 * head(days$wanted - days$return, -1))
  expect_lt(abs(mean(days$rate_upper) - 0.9047), 0.003) # her Table L.0.2
  flat <- simulate_spillover(20000, 4, 0, 0, discount = 0)
  law <- list(0, 2, -3, 3, "clustered", rate = flat$rate_upper[1], slope = c(-1, 1))
  expect_equal(do.call(limit_moments, law)$normaliser, 1)
  expect_gt(ks.test(do.call(plimit, c(list(flat$return), law)), "punif")$p.value, 0.001)
})
