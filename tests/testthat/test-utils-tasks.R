test_that("random streams are uniform, independent, and the same on any number of threads", {
  draw <- function(threads) with_seed(1, core_uniforms(5000L, 6L, task_options(threads)))
  one <- draw(1)
  expect_identical(draw(2), one)
  expect_gt(ks.test(c(one), "punif")$p.value, 0.001)
  expect_lt(max(abs(cor(one) - diag(6))), 4 / sqrt(5000))
})

test_that("a forked child runs tasks after its parent used threads", {
  skip_on_os("windows")
  draw <- function(...) with_seed(1, core_uniforms(10L, 4L, task_options(2)))
  expected <- draw()
  expect_identical(parallel::mclapply(1:2, draw, mc.cores = 2), list(expected, expected))
})
