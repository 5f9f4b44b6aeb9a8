prices <- stormy_prices(20, 330)
days <- sort(unique(prices$date))
for (first in c(262, 270, 290)) {
  listing <- prices[prices$series == "S03" & prices$date >= days[first], ]
  prices <- rbind(prices, transform(listing, series = paste0("T", first)))
}
until <- function(day, from = 1) prices[prices$date >= days[from] & prices$date <= days[day], ]
start <- market_of(until(270))
moved <- advance(start, until(330, 271))

test_that("advancing day by day equals one pass, which is the backtest's", {
  expect_gt(length(moved$records), length(start$records))
  tested <- as.data.frame(backtest(market_of(prices), days[271], level = 0.05))
  market <- start
  for (day in 271:330) {
    ahead <- predict(market, level = 0.05, dates = days[day])
    both <- merge(ahead, tested, c("series", "date"))
    expect_identical(nrow(both), sum(tested$date == days[day]))
    for (name in c("sigma", "var", "p_limit_down", "p_limit_up")) {
      expect_equal(both[[paste0(name, ".x")]], both[[paste0(name, ".y")]], tolerance = 1e-8)
    }
    expect_equal(both$es.x, both$es.y, tolerance = 1e-3)
    market <- advance(market, until(day, day))
  }
  expect_equal(predict(market), predict(moved))
  expect_equal(
    market[c("date", "states", "signals", "copula")],
    moved[c("date", "states", "signals", "copula")]
  )
  expect_equal(predict(update(market)), predict(market_of(prices)))
  own <- predict(share_fit(market, "S01"))
  expect_equal(own$es, predict(market)$es[1:2])
})

test_that("days that the market holds change nothing, and an overlap is as good as none", {
  expect_message(same <- advance(moved, until(330, 330)), class = "limitvol_message_no_new_days")
  expect_identical(same, moved)
  expect_equal(predict(advance(start, prices)), predict(moved))
})

test_that("a dividend and a split pass, a missing day does not, and a revised share is set aside", {
  prices$reference <- ave(prices$close, prices$series, FUN = function(close) c(0, head(close, -1)))
  day <- function(at) prices[prices$date == days[at], ]
  expect_cause(advance(start, day(272)), "gap", "most shares")
  expect_length(quietly(advance(start, day(272), gap = "accept"))$date, 271)
  expect_warning(suppressMessages(advance(start, until(272, 272))), class = "limitvol_warning_gap")
  expect_cause(advance(start, until(290, 290)), "gap", "skips 19")

  odd <- day(271)
  odd$reference[1] <- odd$close[1]
  odd$close[2] <- round(odd$close[2] / 2, 2)
  expect_message(own <- advance(start, odd), "beyond the limit", class = "limitvol_message_notes")
  expect_identical(tail(share_fit(own, odd$series[1])$data$return, 1), 0)
  rows <- predict(own, level = 0.01)
  expect_identical(rows$last_date[match(odd$series, rows$series)], odd$date)

  revised <- until(271, 270)
  revised$close[1] <- revised$close[1] + 0.01
  expect_warning(
    own <- advance(start, revised), "S01.*disagrees", class = "limitvol_warning_series"
  )
  expect_identical(own$records[[1]], start$records[[1]])
  expect_identical(max(own$date), days[271])
})

test_that("days that come late, and a share that comes with its history, catch up", {
  lacking <- advance(start, subset(until(300, 271), series != "S01"))
  whole <- advance(
    lacking, rbind(subset(until(301), series == "S01"), subset(until(301, 301), series != "S01"))
  )
  expect_equal(predict(whole)$es[1:2], predict(share_fit(whole, "S01"))$es)
  expect_identical(nobs(share_fit(whole, "S01")), sum(until(301)$series == "S01") - 1L)
  copied <- advance(start, transform(subset(until(270), series == "S01"), series = "COPY"))
  rows <- predict(copied, level = 0.01)
  expect_equal(rows$es[rows$series == "COPY"], rows$es[rows$series == "S01"])
})

test_that("a row that only repeats a suspended share's price is no trade", {
  today <- until(271, 271)
  idle <- transform(until(270, 270)[1, ], date = days[271], volume = 0)
  expect_identical(advance(start, rbind(idle, today[-1, ])), advance(start, today[-1, ]))
})

test_that("returns serve as prices do, also when they are cut from longer ones", {
  shares <- simulated_market(4, 120)
  part <- function(rows) lapply(shares, function(x) x[rows, ])
  own <- advance(market_of(part(11:99), NULL), part(100:120))
  expect_identical(own$date, shares$A$date[11:120])
  expect_identical(share_fit(own, "A")$data$return, shares$A$return[11:120])
  expect_equal(predict(update(own)), predict(market_of(part(11:120), NULL)))
  day <- data.frame(series = c("A", "NEW"), date = max(own$date) + 1, close = shares$A$close[120])
  expect_warning(own <- advance(own, day, gap = "accept"), "NEW.*rule")
  expect_identical(nobs(share_fit(own, "A")), 111L)
})
