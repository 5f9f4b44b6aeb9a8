prices <- stormy_prices(20, 400)
market <- market_of(prices)
days <- market$date
tested <- backtest(market, days[201], refit_every = 80)
rows <- as.data.frame(tested)

test_that("it has a fit's columns, for every day of every share", {
  fit <- limit_vol(simulated_returns()[1:100, ])
  expect_named(rows, c("series", names(as.data.frame(backtest(fit, 5)))))
  wanted <- prices[prices$date >= days[201] & duplicated(prices$series), ]
  expect_equal(
    rows[rows$level == 0.05, c("series", "date")], wanted[c("series", "date")], ignore_attr = TRUE
  )
  expect_identical(rows$violation, rows$return < rows$var - 1e-9)
  expect_identical(tested$estimates$to, days[c(200, 280, 360)])
  upper <- as.data.frame(backtest(market, days[351], level = 0.05, tail = "upper", threads = 1))
  expect_identical(upper$violation, upper$return > upper$var + 1e-9)
  expect_gt(min(upper$var), 0)
})

test_that("changing any later day changes no earlier forecast", {
  for (day in c(230, 281, 345)) {
    changed <- prices[prices$date < days[day] | prices$series != "S03", ]
    later <- changed$date >= days[day]
    set.seed(day)
    # These closes are off the grid too.
    changed$close[later] <- changed$close[later] * runif(sum(later), 0.97, 1.03)
    changed$volume[later] <- rev(changed$volume[later])
    changed <- rbind(changed, transform(changed[later & changed$series == "S01", ], series = "A"))
    other <- as.data.frame(quietly(backtest(market_of(changed), days[201], 80)))
    expect_equal(
      other[other$date < days[day], ], rows[rows$date < days[day], ], tolerance = 0,
      ignore_attr = TRUE
    )
    on_the_day <- merge(other[other$date == days[day], ], rows, c("series", "date", "level"))
    expect_identical(on_the_day$var.x, on_the_day$var.y)
  }
})

test_that("the summary counts by situation and by year", {
  found <- summary(tested)
  first <- rows[rows$level == 0.01, ]
  count <- function(table, group, event) {
    unlist(table[table$group == group & table$event == event, c("seen", "expected")])
  }
  resumed <- unlist(
    tapply(match(prices$date, days), prices$series, function(day) c(FALSE, diff(day) > 1))
  )
  resumed <- merge(prices[resumed, c("series", "date")], first)
  expect_equal(
    count(found$situations, "after a suspension", "limit-up"),
    c(seen = sum(resumed$hit > 0), expected = sum(resumed$p_limit_up))
  )
  fell <- first[market$states["move", match(first$date, days)] < -2, ]
  expect_close(
    count(found$situations, "market fell 2%", "limit-down")[[2]], sum(fell$p_limit_down), 0.05
  )
  year <- subset(rows, format(date, "%Y") == "2016" & level == 0.05)
  expect_equal(
    count(found$years, "2016", "VaR 5%"),
    c(seen = sum(year$violation), expected = sum(year$p_violation))
  )
  expect_equal(
    found$overall$quantile_loss_0.01, with(first, mean((return - var) * (0.01 - (return < var))))
  )
  expect_output(print(found), "after a suspension.*2016")
  expect_output(print(tested), "20 shares.*all days")
})

test_that("the intervals hold a true ratio where counts come in storms", {
  set.seed(1)
  expected <- matrix(20, 200, 500)
  seen <- array(rpois(1e5, expected * rgamma(1e5, 0.3, 0.3)), dim(expected))
  found <- count_ratios(seen, expected)
  expect_lt(abs(mean(found$lower < 1 & found$upper > 1) - 0.95), 0.03)
  rare <- count_ratios(cbind(c(1, 0, 1, 0, 0, 1)), cbind(rep(0.5, 6)))
  expect_equal(c(rare$lower, rare$upper), c(poisson.test(3, 3)$conf.int))
})

test_that("a backtest needs days on both sides of `from`", {
  expect_cause(backtest(market, days[5]), "too_short", "before `from`")
  expect_cause(backtest(market, days[400] + 1), "too_short", "2016")
  expect_cause(backtest(market, "soon"), "dates", "`from`")
  expect_cause(backtest(market, n_test = 5), "unknown_argument", "n_test")
  expect_cause(plot(tested, "shares"), "argument", "`which`")
})

test_that("on a real market, limit days after a suspension are as many as expected", {
  file <- real_file("markets", "china.csv.gz")
  real <- read.csv(file, encoding = "UTF-8", colClasses = c(ticker = "character", date = "Date"))
  own <- market_of(real[real$date < "2015-01-01", ], market_rule("china"))
  found <- summary(backtest(own, "2012-01-01"))$situations
  ratios <- found$ratio[found$group == "after a suspension" & startsWith(found$event, "limit")]
  expect_lt(max(abs(log(ratios))), log(1.5))
})
