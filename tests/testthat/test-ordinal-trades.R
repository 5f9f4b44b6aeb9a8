clock <- 34200 + c(0, 3, 3, 10, 70, 0, 5, 6, 30)
day <- rep(0:1, c(5, 4))
trades <- data.frame(
  time = as.POSIXct("2020-03-02", "Asia/Tokyo") + 86400 * day + clock,
  price = c(10, 10.01, 10.01, 9.95, 9.97, 12, 11.99, 12.05, 12.04),
  size = c(1, 2, 4, 8, 16, 32, 64, 128, 256)
)
expected <- trade_changes(trades, 0.01)

test_that("changes are pooled, lagged and centred, and none crosses the night", {
  expect_identical(expected$time, trades$time[c(3:5, 8:9)])
  expect_identical(expected$change, ordered(c(0, -3, 2, 3, -1), -3:3))
  expect_identical(expected$previous, c(5L, 4L, 1L, 3L, 7L))
  expect_equal(expected$log_duration, c(scale(log(c(0, 7, 60, 1, 24) + 1), scale = FALSE)))
  expect_equal(expected$log_size, log(2) * (c(2, 3, 4, 7, 8) - 4.8))
  expect_identical(trade_changes(trades, 0.01, 1)$change, ordered(c(0, -1, 1, 1, -1)))
})

test_that("every form of time and the usual names give the same changes", {
  same <- function(table) expect_equal(trade_changes(table, 0.01)[-1], expected[-1])
  with_time <- function(...) data.frame(..., trades[-1])
  same(with_time(time = 86400 * day + clock))
  same(with_time(date = 20200302 + day, time = clock))
  same(with_time(Date = as.Date("2020-03-02") + day, Time = format(trades$time, "%H:%M:%S")))
  same(with_time(timestamp = format(trades$time)))
  same(with_time(date = trades$time))
  minute <- clock %/% 60 - 540
  same(with_time(date = 20200302 + day, hour = 9, minute = minute, second = clock %% 60))
  same(data.frame(DT = trades$time, SYMBOL = "A", PRICE = trades$price, SIZE = trades$size))
  same(trades[9:1, ])
  expect_message(same(trades[c(6:9, 1:5), ]), class = "limitvol_message_unsorted")
  expect_message(same(with_time(time = 18323 + day + clock / 86400)), "look like days")
  same(with_time(time = 86400 * day + clock + 0.005))
  skip_if_not_installed("chron")
  same(with_time(date.time = chron::chron(18323 + day + clock / 86400)))
  skip_if_not_installed("xts")
  same(xts::xts(cbind(SYMBOL = "A", PRICE = trades$price, SIZE = trades$size), trades$time))
})

test_that("hours, equal times, prices off the grid and missing sizes are treated as stated", {
  expect_equal(trade_changes(trades, 0.01, hours = c("09:30:03", "09:30:30"))$size, c(8, 256))
  two_sessions <- c("09:30", "09:30:04", "09:30:05", "16:00")
  expect_equal(trade_changes(trades, 0.01, hours = two_sessions)$size, c(4, 256))
  expect_equal(trade_changes(trades[c(1, 1:5), ], 0.01, ties = "merge")$duration, c(7, 60))
  expect_equal(trade_changes(trades[c(1:5, 5), ], 0.01, ties = "merge")$size, c(8, 32))

  off <- within(trades, price[5] <- 9.9725)
  expect_message(rounded <- trade_changes(off, 0.01), "row 5", class = "limitvol_message_off_grid")
  expect_identical(rounded$change, expected$change)
  expect_equal(nrow(suppressMessages(trade_changes(off, 0.01, off_grid = "drop"))), 4)
  expect_error(trade_changes(off, 0.01, off_grid = "error"), class = "limitvol_error_off_grid")
  expect_warning(trade_changes(trades, 0.25), "Check `tick`", class = "limitvol_warning_off_grid")

  expect_false("log_size" %in% names(trade_changes(trades[1:2], 0.01)))
  expect_warning(
    filled <- trade_changes(within(trades, size[4] <- NA), 0.01), "1 row: 4",
    class = "limitvol_warning_missing_size"
  )
  expect_equal(filled$log_size, log(2) * c(-3.25, 0, -1.25, 1.75, 2.75))
})

test_that("unusable trades get a message that names the cause", {
  refused <- function(table, cause, text) {
    expect_error(trade_changes(table, 0.01), text, class = paste0("limitvol_error_", cause))
  }
  refused(trades[-2], "columns", "no price column")
  refused(cbind(trades, symbol = c("A", "B", "A")), "columns", "several symbols")
  refused(within(trades, price[2] <- NA), "missing_value", "1 row: 2")
  refused(within(trades, time[3] <- NA), "time", "1 row: 3")
  refused(within(trades, time <- clock), "time", "goes back at row 6")
  refused(trades[1:2, ], "too_short", "three trades")
  refused(trades[0, ], "too_short", "three trades")
  expect_error(trade_changes(trades), "tick", class = "limitvol_error_argument")
  expect_error(trade_changes(trades, 0.01, hours = "9"), "hours", class = "limitvol_error_argument")
})

test_that("IBM's and Caterpillar's trades go in as they are", {
  load(real_file("trades", "ibm.rda"))
  changes <- suppressMessages(trade_changes(ibm, 1 / 8))
  expect_equal(nrow(changes), 60328 - 2 * 63)
  expect_identical(format(changes$time[1]), "1990-11-01 09:30:36")
  expect_identical(changes$duration, round(changes$duration))
  taq <- read.table(real_file("trades", "taq-cat-t-jan042010.txt"), header = TRUE)
  expect_message(changes <- trade_changes(taq, 0.01), "(12%)", fixed = TRUE)
  expect_equal(nrow(changes), nrow(taq) - 2)
})

test_that("opening, closing and lagged regressors stay within their session", {
  clock <- c("09:30", "09:31", "09:33", "09:36", "09:40", "11:00", "13:00", "13:02", "13:03",
             "13:04", "14:59")
  trades <- data.frame(time = clock, price = 10 + 0.01 * (1:11 %% 3), size = 100 * (1:11))
  make <- function(...) {
    trade_changes(trades, 0.01, hours = c("09:30", "11:30", "13:00", "15:00"), ...)
  }
  one <- make(opening = c("09:40", "13:04"), closing = c("10:59", "14:30"), lags = 1)
  expect_identical(one[1:8], make())
  expect_identical(one$opening, c(1L, 1L, 0L, 0L, 1L, 0L, 0L))
  expect_identical(one$closing, c(0L, 0L, 0L, 1L, 0L, 0L, 1L))
  expect_equal(one$duration_lag1, 60 * c(1, 2, 3, 4, 2, 1, 1))
  two <- make(lags = 2)
  expect_equal(two$size, 100 * c(4:6, 10:11))
  expect_equal(two$duration_lag2, 60 * c(1, 2, 3, 2, 1))
  expect_equal(two$log_size_lag2, log(c(2:4, 8:9)) - mean(log(c(2:4, 8:9))))
  for (wrong in list(list(opening = "09:40"), list(closing = c("12:00", "14:00")),
                     list(opening = c("10:00", "14:00"), closing = c("09:50", "14:30")),
                     list(opening = 20), list(lags = 1e9))) {
    expect_error(do.call(make, wrong), names(wrong)[1], class = "limitvol_error_argument")
  }
  expect_error(make(lags = 5), "7 trades", class = "limitvol_error_too_short")
})
