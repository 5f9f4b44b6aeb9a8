shanghai <- market_rule("shanghai")

test_that("a name or a flag marks ST days, and a name S shares", {
  marked <- chinese_name(c("", "ST", "*ST", "XD", "XRST", "XDS*ST", "GST", "\uff0aST", "FIRST"))
  expect_equal(bands("2020-01-01", shanghai, name = marked), c(5, 5, 10, 5, 5, 5, 5, 10))
  expect_equal(bands("2026-07-01", shanghai, name = factor(marked[1:5])), c(5, 5, 10, 10))
  expect_equal(bands("2020-01-01", shanghai, st = c(TRUE, TRUE, NA, FALSE)), c(5, 10, 10))
  expect_equal(bands("2020-01-01", shanghai, st = c(0, 1, 0), name = marked[c(1, 1, 2)]), c(5, 5))
  expect_equal(bands("2021-01-04", market_rule("star"), st = c(TRUE, TRUE)), 20)
  expect_equal(bands("2020-01-01", price_rule(10, st_percent = 4), st = c(TRUE, TRUE)), 4)
  expect_cause(bands("2020-01-01", shanghai, st = c("yes", "no")), "argument", "st")
  unreformed <- c(chinese_name(c("S", "S", "S", "XDS")), "Sinopec", NA)
  expect_equal(bands("2007-01-04", shanghai, name = unreformed), c(10, 5, 5, 10, 10))
})

test_that("an S share's closes of January 2007 are at its limit", {
  prices <- data.frame(
    date = c("2007-01-08", "2007-01-09", "2007-01-10"), close = c(3.75, 3.94, 4.13),
    name = chinese_name("S")
  )
  expect_identical(price_returns(prices, shanghai)$hit, 1:0)
})

test_that("a delisting period has the ordinary limit, and since 2021 a free first day", {
  name <- chinese_name(c("*ST", "*ST", "", ""), c("", "", "\u9000", "\u9000"))
  expect_equal(bands("2019-10-14", shanghai, name = name), c(5, 10, 10))
  expect_equal(bands("2022-06-01", shanghai, name = name, st = TRUE), c(5, Inf, 10))
  expect_equal(bands("2022-06-01", market_rule("beijing"), name = name), c(30, Inf, 30))
  expect_equal(bands("2022-06-01", shanghai, name = name[c(3, 3, 3)]), c(10, 10))
})

test_that("a listing's first days come from the name or from `listed`", {
  star <- market_rule("star")
  named <- function(...) chinese_name(c(..., rep("", 6))[1:6])
  expect_equal(bands("2020-01-01", shanghai, name = named("N")), rep(10, 5))
  expect_equal(bands("2020-01-01", star, name = named("N")), c(rep(Inf, 4), 20))
  expect_equal(bands("2020-01-01", star, name = named("C", "C", "C")), c(Inf, Inf, 20, 20, 20))
  expect_equal(bands("2020-01-01", star, name = named("", "N")), rep(20, 5))
  listed <- function(market, date, start) {
    bands(start, market_rule(market, listed = date), name = named(""))
  }
  expect_equal(listed("shenzhen", "2024-01-01", "2024-01-01"), c(rep(Inf, 4), 10))
  expect_equal(listed("shenzhen", "2024-01-04", "2024-01-08"), c(Inf, Inf, 10, 10, 10))
  expect_equal(listed("shenzhen", "2023-06-01", "2024-01-08"), rep(10, 5))
  expect_equal(listed("chinext", "2020-08-21", "2020-08-21"), rep(20, 5))
  expect_equal(listed("taiwan", "2005-03-01", "2005-03-01"), c(rep(Inf, 4), 7))
  expect_equal(listed("taiwan", "2004-03-01", "2004-03-01"), rep(7, 5))
  expect_equal(listed("malaysia", "2024-01-02", "2024-01-01"), c(400, rep(30, 4)))
  # Tadawul's notice: three days from Tuesday 2022-08-09. Its week runs from Sunday to Thursday.
  expect_equal(listed("saudi", "2022-08-09", "2022-08-09"), c(30, 30, 10, 10, 10))
  expect_equal(listed("saudi", "2022-08-07", "2022-08-08"), c(30, rep(10, 4)))
  own <- price_rule(10, listed = "2024-01-01", listing_days = 3, listing_percent = 30)
  expect_equal(bands("2024-01-01", own, name = named("")), c(30, 30, 10, 10, 10))
})

test_that("`free_days` have no limit", {
  rule <- market_rule("tokyo", free_days = "2024-01-03")
  expect_equal(bands("2024-01-01", rule, volume = 1:4), c(50, Inf, 50))
  expect_identical(limit_prices(100, rule, c("2024-01-02", "2024-01-03"))$upper, c(150, NA))
})

test_that("Tokyo's fine ticks are found, keep their limit days, and lapse", {
  tokyo <- function(close, ...) {
    prices <- data.frame(date = weekdays_from("2023-03-13", length(close)), close)
    price_returns(prices, market_rule("tokyo", ...))
  }
  x <- expect_silent(tokyo(c(2000, 2003, 2011.5, 2511.5, 3012, 3001)))
  expect_equal(ticks_of(x), c(0.5, 0.5, 0.5, 1, 1))
  expect_identical(x$hit, c(0L, 0L, 1L, 1L, 0L))
  expect_equal(ticks_of(tokyo(c(2000.5, rep(2000, 31)))), c(rep(0.5, 29), 1, 1))
  expect_equal(ticks_of(tokyo(c(rep(2000, 40), 2000.5, 2000))), c(rep(1, 39), 0.5, 0.5))
  expect_equal(ticks_of(tokyo(c(2000, 2003), fine_ticks = TRUE)), 0.5)
  expect_warning(tokyo(c(2000, 2003.5), fine_ticks = FALSE), class = "limitvol_warning_off_grid")
})
