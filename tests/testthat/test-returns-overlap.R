x <- simulated_returns()
close <- x$close[1:2010]
returns <- x$return[1:2010]
rule <- price_rule(10, tick = 0.01)
priced <- limit_fit(price_returns(close[1:2000], rule, outside = "keep"))
bare <- limit_fit(returns[1:2000])

test_that("days without dates are matched by value, wherever the overlap begins", {
  once <- advance(priced, close[2001])
  expect_identical(nobs(once), nobs(priced) + 1L)
  for (first in c(1, 2, 1500, 1996, 1998)) {
    expect_equal(advance(priced, close[first:2001]), once)
    expect_equal(sigma(advance(priced, price_returns(close[first:2001], rule))), sigma(once))
    expect_identical(advance(bare, returns[first:2010])$data$return, returns)
  }
  expect_identical(advance(bare, returns[2000:2010])$data$return, returns)
  expect_identical(advance(limit_fit(returns[501:2000]), returns)$data$return, returns[-(1:500)])
  expect_message(advance(priced, close[1001:1500]), class = "limitvol_message_no_new_days")
  expect_message(advance(bare, returns[1001:1500]), class = "limitvol_message_no_new_days")
  expect_cause(predict(bare, newdata = returns[1001:1500]), "new_data", "ends earlier")
})

test_that("an overlap that was revised, rounded, rescaled or cut is refused", {
  for (first in c(1, 1900, 1992)) {
    rows <- first:2010
    expect_cause(advance(bare, replace(returns, 1997, 3)[rows]), "new_data", "1 day: day 1997")
    expect_cause(advance(bare, replace(returns, 2000, 3)[rows]), "new_data", "day 2000")
    for (places in c(1, 4)) expect_cause(advance(bare, round(returns[rows], places)), "new_data")
    revised <- replace(close, 1997, close[1997] + 0.01)
    expect_cause(advance(priced, revised[rows]), "new_data", "day 1997")
    expect_cause(advance(priced, 2 * close[rows]), "new_data", "revised or adjusted")
  }
  expect_cause(advance(bare, returns[-1800]), "new_data", "disagrees")
  expect_cause(rbind(bare$data, as_price_returns(returns[1990:2010])), "join", "overlap")
})

test_that("an overlap that chance could give is never taken in silence", {
  expect_cause(advance(priced, close[2000:2001]), "overlap", "accept")
  expect_identical(nobs(advance(priced, close[2000:2001], gap = "accept")), nobs(priced) + 2L)
  expect_warning(still <- advance(priced, close[2000]), class = "limitvol_warning_overlap")
  expect_identical(tail(still$data$return, 1), 0)
})

test_that("days that are all new are never taken for old ones, on fine or coarse grids", {
  set.seed(1)
  for (start in c(30, 300, 3000)) {
    prices <- capped_closes(rep(10, 1500), 2, start)
    steps <- diff(log(prices))
    found <- vapply(seq(500, 1400, by = 3), FUN.VALUE = logical(3), function(last) {
      later <- steps[last + seq_len(sample(c(1, 3, 10, 90), 1))]
      again <- find_overlap(steps[1:last], c(steps[last - 19:0], later))
      placed <- again$certain && again$at == 20L
      c(find_overlap(steps[1:last], later)$certain, again$at > 0L, placed)
    })
    expect_false(any(found[1, ]))
    # On the coarsest grid twenty days are mostly zeros and bounces, which can only be doubted.
    expect_true(all(found[if (start > 30) 3 else 2, ]))
  }
})
