quietly <- function(code) suppressWarnings(suppressMessages(code))
shanghai <- market_rule("shanghai")

continued <- function(x, prices) continue_returns(x, later_prices(x, prices))

expect_same_returns <- function(x, y) {
  rownames(y) <- NULL
  testthat::expect_identical(x, y)
}

day_by_day <- function(x, prices, rows) {
  for (row in rows) x <- join_returns(x, quietly(continued(x, prices[row, ])))
  x
}

test_that("a day at a time equals one pass, from any day", {
  prices <- eventful_prices()
  made <- function(rows, ...) {
    quietly(price_returns(prices[rows, ], shanghai, outside = "drop", ...))
  }
  whole <- made(1:80)
  expect_gt(length(attr(whole, "outside")), 1)
  for (start in c(2, 4, 30, 40, 72)) {
    expect_same_returns(day_by_day(made(1:start), prices, (start + 1):80), whole)
    rest <- quietly(continued(made(1:start), prices[-(1:start), ]))
    expect_same_returns(join_returns(made(1:start), rest), whole)
  }
  other <- function(rows) made(rows, adjusted = TRUE, tolerance = 0.3, type = "simple", scale = 1)
  expect_same_returns(day_by_day(other(1:10), prices, 11:80), other(1:80))
})

test_that("a subset goes on from its own last day, and a status goes on without its column", {
  prices <- eventful_prices()
  whole <- quietly(price_returns(prices, shanghai, outside = "drop"))
  for (last in c(3, 20, 30, 39, 50, 75)) {
    x <- whole[whole$date <= prices$date[last], ]
    if (last == 39) last <- max(which(prices$date %in% attr(whole, "outside")))
    expect_identical(last_known_day(x), as.list(prices[last, 1:2]))
    new <- continued(x, prices[last + 1, c("date", "close")])
    expect_identical(as.list(new)[1:13], as.list(whole[whole$date == new$date, ])[1:13])
  }
})

test_that("overlapping prices give the same returns again, without the old warnings", {
  prices <- eventful_prices()
  whole <- quietly(price_returns(prices, shanghai, outside = "drop"))
  x <- whole[whole$date <= prices$date[60], ]
  for (first in c(1, 3, 30, 60)) {
    new <- expect_silent(continued(x, prices[first:70, c("date", "close", "dividend")]))
    wanted <- whole[whole$date %in% prices$date[(first + 1):70], ]
    expect_identical(as.list(new)[1:13], as.list(wanted)[1:13])
  }
  expect_identical(join_returns(x, continued(x, prices[60, ])), x)
})

test_that("fine ticks, thousands, a listing by date and a lost tick go on as in one pass", {
  same <- function(close, rule, start) {
    prices <- data.frame(date = weekdays_from("2023-06-01", length(close)), close)
    x <- quietly(price_returns(prices[1:start, ], rule, outside = "keep"))
    expect_same_returns(
      day_by_day(x, prices, (start + 1):length(close)),
      quietly(price_returns(prices, rule, outside = "keep"))
    )
  }
  same(c(2000.5, rep(2000, 40), 2001.5, 2001), market_rule("tokyo"), 2)
  same(c(46.85, 50.1, 50, 40, 42.8), market_rule("hose"), 2)
  same(rep(10, 8), market_rule("taiwan", listed = "2023-05-31"), 2)
  same(c(10.003, 10.107, 10.2, 10.211, 10.3), price_rule(10, tick = 0.01), 2)
})

test_that("a handful of rows does not condemn the rule, and many do", {
  x <- price_returns(c(10, 10.1, 10.2), price_rule(10, tick = 0.01))
  expect_warning(new <- continued(x, 20), "Dropped 1 day")
  expect_identical(last_known_day(join_returns(x, new)), list(date = 4L, close = 20))
  empty <- quietly(price_returns(c(10, 12), price_rule(10), outside = "drop"))
  expect_identical(continued(empty, 12.1)$reference, 12)
  expect_message(new <- continued(x, 10.205), class = "limitvol_message_off_grid")
  expect_true(knows_tick(new))
  expect_cause(continued(x, rep(c(10, 20), 150)), "outside")
})

test_that("new prices may come in any form, but not in one that loses the limits", {
  prices <- data.frame(date = weekdays_from("2021-03-01", 4), close = c(10, 11, 10.5, 10.6))
  x <- price_returns(prices[1:3, ], shanghai)
  new <- continued(x, prices[4, ])
  expect_identical(continued(x, list2DF(list(date = "2021-03-04", Close = 10.6))), new)
  expect_identical(continued(x, transform(prices[4, ], date = as.POSIXct(date))), new)
  timed <- transform(prices, date = as.POSIXct(paste(date, "15:00"), "Asia/Shanghai"))
  earlier <- price_returns(timed[1:3, ], shanghai)
  expect_identical(continued(earlier, prices[4, ])$date, timed$date[4])
  numbered <- price_returns(prices$close[1:3])
  expect_identical(continued(numbered, prices$close)$date, 2:4)
  expect_identical(continued(numbered, 10.6)$return, new$return)
  expect_cause(continued(x, 10.6), "new_data", "dates")
  expect_cause(continued(as_price_returns(1:3), 10.6), "new_data", "returns")
  given <- price_returns(cbind(prices[1:3, ], lower = 9, upper = 12))
  expect_cause(continued(given, prices[4, ]), "new_data", "lower")
  skip_if_not_installed("xts")
  expect_identical(continued(x, xts::xts(10.6, prices$date[4])), new)
})

coming_bands <- function(x, dates, ...) {
  days <- coming_periods(x, dates, ...)
  vapply(days$periods[days$period], function(period) period$percent[2], 0)
}

test_that("coming days have the coming rule and the share's last status", {
  prices <- eventful_prices()
  upto <- function(last) quietly(price_returns(prices[1:last, ], shanghai, outside = "drop"))
  expect_identical(coming_bands(upto(3), prices$date[4:7]), c(Inf, Inf, 10, 10))
  expect_identical(coming_bands(upto(50), as.Date(c("2026-07-03", "2026-07-06"))), c(5, 10))
  expect_identical(coming_bands(upto(50)[1:10, ], prices$date[12]), 10)
  expect_identical(coming_bands(upto(73), prices$date[74]), 10)
  expect_identical(coming_bands(upto(50), prices$date[51], market_rule("china")), 5)
  expect_identical(coming_bands(upto(50), prices$date[51], price_rule(20, st_percent = 8)), 8)
  wider <- coming_periods(upto(3), prices$date[4], price_rule(20))$periods[[1]]
  expect_identical(list(wider$percent, wider$ticks$tick), list(c(20, 20), 0.01))

  two <- function(close, ...) price_returns(data.frame(date = days[1] - 2:1, close), ...)
  days <- as.Date(c("2020-08-21", "2020-08-24"))
  chinext <- market_rule("china", ticker = "300059")
  expect_identical(coming_bands(two(20, chinext), days), c(10, 20))
  expect_null(coming_periods(two(20, chinext, adjusted = TRUE), days)$periods[[1]]$ticks)
  fine <- coming_periods(two(2000.5, market_rule("tokyo")), days[1] + 0:99)
  expect_identical(lapply(fine$periods, function(period) period$ticks$tick[1]), list(0.1))
  expect_identical(coming_bands(price_returns(1:3), 4:5, chinext), c(20, 20))
})

test_that("returns saved without a recipe go on under their last period", {
  x <- readRDS(test_path("fixtures", "format-1", "limit_garch.rds"))$object$data
  expect_null(attr(x, "recipe"))
  last <- last_known_day(x)
  expect_identical(coming_bands(x, last$date + c(1, 9000)), c(10, 10))
  prices <- data.frame(date = last$date + 1:2, close = limit_prices(last$close, shanghai)$upper)
  expect_identical(utils::tail(day_by_day(x, prices, 1:2)$hit, 2), 1:0)

  adjusted <- price_returns(c(10, 10.995, 11), price_rule(10), adjusted = TRUE)
  attr(adjusted, "recipe") <- attr(adjusted, "state") <- NULL
  expect_identical(continued(adjusted, 12.096)$hit, 1L)
})
