# What every law in the core's table must do. A new law is tested here without being listed.

# Away from the start, where a law may be symmetric.
law_values <- function(dist) lapply(parts()$laws[[dist]]$parameters, function(p) 0.8 * p$starts[1])

cluster_values <- c(rate_lower = 0.5, rate_upper = 0.9, slope_lower = 0.3, slope_upper = 4)

for (dist in names(parts()$laws)) {
  standard <- function(f, ...) do.call(f, c(list(..., dist = dist), law_values(dist)))
  mode <- optimize(function(z) standard(dlimit, z), c(-2, 2), maximum = TRUE, tol = 1e-12)$maximum

  test_that(paste("the", dist, "law has mean 0 and variance 1"), {
    expect_equal(unlist(standard(limit_moments)[1:2], use.names = FALSE), c(0, 1), tolerance = 1e-9)
  })

  for (limits in names(treatment_codes)) {
    clusters <- if (limits == "clustered") list(rate = c(0.6, 0.8), slope = c(-1, 2))
    law <- function(f, ...) {
      shared <- list(mu = 0.4, sigma = 2, lower = -3, upper = 2.5, limits = limits)
      do.call(standard, c(list(f, ...), shared, clusters))
    }
    ends <- if (limits == "none") c(-Inf, Inf) else c(-3, 2.5)
    expectation <- function(g) {
      part <- function(a, b) {
        integrate(function(x) g(x) * law(dlimit, x), a, b, rel.tol = 1e-10)$value
      }
      knots <- sort(c(ends, 0.4 + 2 * mode, 0.4 + clusters$rate * (ends - 0.4)))
      atoms <- if (limits == "censored") sum(g(ends) * law(dlimit, ends)) else 0
      sum(mapply(part, head(knots, -1), knots[-1])) + atoms
    }

    test_that(paste("the", limits, dist, "law has mass one and the moments of quadrature"), {
      expect_equal(expectation(function(x) x^0), 1, tolerance = 1e-8)
      mean <- expectation(identity)
      central <- function(k) expectation(function(x) (x - mean)^k)
      found <- law(limit_moments)
      expect_equal(c(found$mean, found$variance), c(mean, central(2)), tolerance = 1e-8)
      if (limits != "none") {
        expect_equal(found$skewness, central(3) / central(2)^1.5, tolerance = 1e-7)
        expect_equal(found$kurtosis, central(4) / central(2)^2, tolerance = 1e-7)
      }
    })

    test_that(paste("the", limits, dist, "law's four functions agree"), {
      x <- seq(-2.9, 2.4, by = 0.1)
      p <- law(plimit, x)
      expect_equal(law(qlimit, p), x, tolerance = 1e-9)
      expect_equal(law(qlimit, log1p(-p), lower.tail = FALSE, log.p = TRUE), x, tolerance = 1e-9)
      expect_equal(law(plimit, x, lower.tail = FALSE), 1 - p)
      expect_equal(law(qlimit, c(0, 1)), ends)
      slope <- (law(plimit, x + 1e-7) - law(plimit, x - 1e-7)) / 2e-7
      expect_equal(law(dlimit, x), slope, tolerance = 1e-6)
      set.seed(1)
      # Dvoretzky, Kiefer and Wolfowitz's bound, at a chance of 1e-4.
      expect_lt(max(abs(ecdf(law(rlimit, 20000))(x) - p)), sqrt(log(2e4) / 40000))
    })
  }

  fits <- function() {
    x <- limited_share(203, 1)
    cases <- expand.grid(names(treatment_codes), c("interval", "density"), stringsAsFactors = FALSE)
    Map(cases[[1]], cases[[2]], f = function(limits, likelihood) {
      theta <- c(
        mu = 0.1, omega = 0.5, alpha1 = 0.1, beta1 = 0.8, gamma1 = 0.05, unlist(law_values(dist)),
        if (limits == "clustered") cluster_values
      )
      limit_garch(x, limits, dist, "gjr", likelihood = likelihood, fixed = theta)
    })
  }

  test_that(paste("the", dist, "law's gradients are differences, under every treatment"), {
    for (fit in fits()) expect_derivatives(fit)
  })

  for (path in vector_paths[-1]) {
    test_that(paste("the", dist, "law is the same on the path", path, "as on the portable one"), {
      for (fit in fits()) {
        scores <- function() {
          core_garch_scores(core_model(fit$spec), observations(fit$data, fit$spec), coef(fit))
        }
        expect_equal(on_path(path, scores()), on_path("portable", scores()), tolerance = 1e-10)
      }
    })
  }
}
