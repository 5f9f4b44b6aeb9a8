hits <- function(prices, rule) price_returns(prices, rule)$hit

test_that("a settlement beats a last trade, and is the next day's reference", {
  found <- read_columns(Last = c(411.5, 435.5, 440.25), Settle = c(412, 437, 439))
  expect_identical(found$close, c(412, 437, 439))
  expect_identical(hits(found, price_rule(absolute = 25, tick = 0.25)), 1:0)
  expect_identical(read_columns(Last = 5:6, Settle = c("5.5", ""))$close, c(5.5, 6))

  close <- c(4050, 4221, 4200)
  settle <- c(4020, 4150, 4240)
  pre_close <- c(4000, 4050, 4221)
  forms <- list(
    read_columns(close = close, pre_close = pre_close, pre_settle = c(4010, 4020, 4150)),
    read_columns(close = close, pre_close = pre_close, settle = settle),
    read_columns(close = close, settle = settle)
  )
  for (found in forms) {
    expect_identical(found$reference[-1], c(4020, 4150))
    expect_identical(hits(found, price_rule(percent = 5, tick = 1, rounding = "inward")), 1:0)
  }
  file <- saved_columns(close = close, pre_close = pre_close, settle = settle)
  expect_identical(read_prices(file, c(reference = "pre_close"))$reference, pre_close)
  expect_identical(read_columns(close = close, settlement = pre_close)$reference, pre_close)
  expect_null(read_columns(close = close, settle = 0)$reference)
})

test_that("a settlement that moves without trades is a real day", {
  volume <- c(9, 0, 0, 9)
  settle <- c(100, 103, 103, 104)
  expect_identical(read_columns(settle = settle, volume = volume)$close, c(100, 103, 104))
  for (close in list(c(101, 0, 0, 105), c(101, 101, 101, 105))) {
    found <- read_columns(close = close, settle = settle, volume = volume)
    expect_identical(found$close, c(101, 103, 105))
    expect_identical(found$reference, c(NA, 100, 103))
  }
})

test_that("an exchange's history of contracts is read", {
  lines <- c(
    "\t\t\u5386\u53f2\u884c\u60c5(2021XX)",
    "\u4ea4\u6613\u65e5\u671f  |\u5408\u7ea6\u4ee3\u7801|\u6628\u7ed3\u7b97 |\u4eca\u6536\u76d8",
    "2021-03-15|XX105   |4,010.00  |4,050.00", "2021-03-16|XX109   |4,020.00  |4,221.00"
  )
  found <- read_prices(saved(lines, "GBK"))
  expect_identical(c(found$close, found$reference), c(4050, 4221, 4010, 4020))
  both <- saved(c(lines, "2021-03-16|XX105   |4,030.00  |4,060.00"))
  expect_cause(read_prices(both), "ticker", "XX105, XX109")
  expect_identical(read_prices(both, ticker = "XX105")$close, c(4050, 4060))
})

test_that("suspended days are dropped and counted, or kept", {
  close <- c(4, 4.2, 4.2, 3.99)
  files <- list(
    saved_columns(close = close, tradestatus = c(1, 1, 0, 1)),
    saved_columns(close = close, paused = c("False", "False", "True", "False")),
    saved_columns(close = close, status = c("Trading", "Trading", "Suspended", "Trading")),
    saved_columns(close = close, volume = c(9, 8, 0, 7)),
    saved_columns(close = close, volume = c(9, 8, "", 7))
  )
  for (file in files) {
    expect_message(found <- read_prices(file), "Dropped 1 .*keep")
    expect_identical(found$close, close[-3])
    expect_identical(expect_silent(read_prices(file, suspended = "keep"))$close, close)
  }
  paid <- read_columns(close = close, volume = c(9, 8, 0, 7), dividend = c(0, 0, 0.2, 0))
  expect_identical(paid$dividend, c(0, 0, 0.2))
})

test_that("days are kept where volume was not recorded, or a status means something else", {
  close <- c(1, 2, 3, 3, 4, 5, 6, 7, 7, 8)
  expect_identical(read_columns(close = close, volume = 0)$close, close)
  expect_identical(read_columns(close = close, status = 0)$close, close)
  expect_identical(read_columns(close = close, volume = c(rep(0, 7), 9, 0, 9))$close, close[-9])
  expect_identical(read_columns(close = close, volume = c(9, 0, rep(9, 8)))$close, close)
})

test_that("a change gives the reference only as the data bear it out", {
  set.seed(1)
  close <- round(20 * exp(cumsum(rnorm(60, sd = 0.03))), 2)
  reference <- c(20, close[-60]) - replace(numeric(60), c(20, 45), c(0.5, 0.03))
  ratio <- close / reference
  changes <- list(
    sprintf("%.2f", close - reference), sprintf("%+.2f%%", 100 * (ratio - 1)), ratio - 1,
    sprintf("%.4f", 100 * log(ratio)),
    paste0(ifelse(ratio < 1, "\u25bc", "\u25b2"), sprintf("%.2f", abs(close - reference))),
    paste0(ifelse(ratio < 1, "\u25bc", "\u25b2"), sprintf("%.2f", close - reference)),
    paste(ifelse(ratio < 1, "\u25bd", "\u25b3"), sprintf("%+.2f%%", 100 * (ratio - 1)))
  )
  for (change in changes) {
    expect_equal(read_columns(close = close, Change = change)$reference[-1], reference[-1])
  }
  open <- replace(c(20, close[-60]), 1:5 * 10, 20)
  denied <- list(abs(close - reference), rnorm(60), "n.a.", c(0, diff(close)), close - open)
  for (change in denied) {
    expect_null(read_columns(close = close, open = open, Change = change)$reference)
  }
  named <- function(change) read_prices(saved_columns(close = close, x = change), c(change = "x"))
  expect_equal(named(ratio - 1)$reference[-1], reference[-1])
  expect_warning(found <- named(denied[[1]]), class = "limitvol_warning_change")
  expect_null(found$reference)
  unsigned <- saved_columns(close = c(10, 9.5, 9.75), x = c(0.1, 0.5, 0.25))
  expect_warning(read_prices(unsigned, c(change = "x")), "no signs")

  short <- read_columns(close = c(10, 10.45, 10.6), chg = c(0.05, 0.95, 0.15))
  expect_identical(short$reference[2], 9.5)
  expect_identical(hits(short, market_rule("shanghai")), 1:0)
})

test_that("an ST flag becomes a logical column", {
  for (flag in list(c(0, 1, 1), c("N", "Y", "Y"), c("", "ST", "*ST"), c("False", "True", "True"))) {
    expect_identical(read_columns(close = 4:6, isST = flag)$st, c(FALSE, TRUE, TRUE))
  }
})

test_that("limit columns of flags or placeholders give way to the rule", {
  close <- c(30, 33, 29.7, 30.1)
  fillings <- list(
    list(c(0, 1, 0, 0), c(0, 0, 1, 0)), list(c(0, 0, "", 0), ""), list(99999.99, -1),
    list(c("False", "True", "False", "False"), "False"), list(10, -10), list(0.1, 0.1)
  )
  for (filling in fillings) {
    file <- saved_columns(close = close, limit_up = filling[[1]], limit_down = filling[[2]])
    expect_message(found <- read_prices(file), class = "limitvol_message_limits")
    expect_identical(hits(found, market_rule("shenzhen")), c(1L, -1L, 0L))
  }
  real <- read_columns(close = c(0.9, 1, 1.05), limit_up = c(0, 1, 1.1), limit_down = 0.85)
  expect_identical(c(real$upper, real$lower[1]), c(0, 1, 1.1, 0.85))
})

test_that("prices adjusted by subtraction are refused by name", {
  expect_cause(read_columns(close = c(-0.42, 0, 0.31, 0.55)), "not_positive", "subtract")
  expect_identical(read_columns(close = c(18, -37, 10))$close, c(18, -37, 10))
})
