shanghai <- market_rule("shanghai")

test_that("unmarked ST days are noticed, on the grid or adjusted", {
  set.seed(1)
  st <- rep(c(FALSE, TRUE, FALSE), c(700, 500, 300))
  prices <- data.frame(date = weekdays_from("2012-01-02", 1500), close = capped_closes(10 - 5 * st))
  marked <- expect_silent(price_returns(cbind(prices, st), shanghai))
  found <- expect_warning(price_returns(prices, shanghai), "ST", class = "limitvol_warning_pile")
  expect_identical(found$width, 5)
  expect_gte(found$count, sum(marked$hit[st[-1]] != 0))
  prices$close <- 0.3712 * prices$close
  expect_warning(price_returns(prices, shanghai, adjusted = TRUE), class = "limitvol_warning_pile")
  expect_warning(price_returns(prices$close), "Check the rule", class = "limitvol_warning_pile")
})

test_that("no pile is found under the right rule, however coarse the tick", {
  expect_silent(price_returns(rep(c(20, 20.6), 100), price_rule(10, tick = 0.01)))
  set.seed(2)
  for (start in c(20, 50, 100, 200, 500, 5000)) {
    capped <- capped_closes(rep(10, 3000), 3, start)
    expect_silent(price_returns(capped, price_rule(10, tick = 0.01)))
    free <- capped_closes(rep(90, 3000), 3, start)
    expect_silent(x <- price_returns(free))
    expect_silent(as_price_returns(x$return, -95, 95))
  }
})

test_that("returns at rounded limits need a tolerance, and get a warning without", {
  set.seed(3)
  x <- price_returns(capped_closes(rep(10, 2000), 5), price_rule(10, tick = 0.01), type = "simple")
  expect_warning(
    as_price_returns(x$return, -10, 10, outside = "keep"), "tolerance",
    class = "limitvol_warning_pile"
  )
  found <- expect_silent(as_price_returns(x$return, -10, 10, tolerance = 0.07))
  expect_identical(found$hit[x$hit != 0], x$hit[x$hit != 0])
  expect_lt(sum(found$hit != x$hit), 5)
  expect_identical(found$upper[found$hit > 0], found$return[found$hit > 0])
  expect_warning(
    as_price_returns(100 * log1p(x$return / 100), -10, 10, outside = "keep"), "-10.54 and 9.531",
    class = "limitvol_warning_pile"
  )
  expect_cause(as_price_returns(x$return, tolerance = -1), "argument", "tolerance")
  expect_cause(as_price_returns(x$return, -10, 10, tolerance = 10), "argument", "tolerance")
})

test_that("real shares show their unmarked ST days and their rounded limits", {
  prices <- real_prices("limits/cn_sh600234.csv")
  expect_silent(price_returns(prices, shanghai, outside = "keep"))
  prices$name <- NULL
  expect_warning(price_returns(prices, shanghai, outside = "keep"), "ST days")
  expect_silent(price_returns(real_prices("ticks/asx_HZN_derived.csv")))
  x <- real_returns("limits/cn_sh600111.csv", type = "simple")
  expect_warning(as_price_returns(x$return, -10, 10, outside = "keep"), "tolerance")
  found <- as_price_returns(x$return, -10, 10, tolerance = 0.1)
  expect_gt(mean(found$hit[x$hit != 0] != 0), 0.97)
})

test_that("a ticker of a board with other limits is noticed", {
  prices <- data.frame(date = weekdays_from("2021-01-04", 3), close = c(20, 20.5, 20.1))
  on_board <- function(ticker, board) price_returns(cbind(prices, ticker), market_rule(board))
  expect_warning(on_board("300059.SZ", "shanghai"), "chinext", class = "limitvol_warning_board")
  expect_warning(on_board("sh600111", "star"), "shanghai", class = "limitvol_warning_board")
  expect_silent(on_board("000001.SZ", "shanghai"))
  expect_silent(on_board("12", "chinext"))
  expect_silent(on_board("000300.SH", "chinext"))
})

test_that("a newcomer's slips get messages that say what to do", {
  expect_error(market_rule("korea"), "^`market` must be one of.*kospi")
  expect_error(market_rule(), "^`market` must be one of", class = "limitvol_error_argument")
  x <- simulated_returns()[1:100, ]
  expect_error(limit_vol(x[1:120, ]), "past the last row", class = "limitvol_error_dates")
  fit <- limit_vol(x)
  expect_error(backtest(fit), "Try `n_test = 50`", class = "limitvol_error_too_short")
  expect_identical(nrow(as.data.frame(backtest(fit, 50, 50, level = 0.05))), 50L)
  expect_output(print(predict(fit)), "in percent log returns")
})
