rule <- price_rule(5, tick = 0.01)
prices <- vol_prices(330, 3)
x <- price_returns(prices, rule)
fit <- limit_garch(x[1:300, ], dist = "std", fixed = c(omega = 0.1, shape = 5))

test_that("a year of evening jobs, each from the saved fit, is one pass over all the days", {
  calendar <- as.Date("2024-12-02") + 0:750
  date <- calendar[format(calendar, "%u") < "6"]
  # A holiday, a suspension, an ST spell, a dividend, and the wider ST limit of 2026-07-06.
  date <- date[!date %in% c(as.Date("2026-10-01") + 0:7, as.Date("2026-03-09") + 0:25)]
  st <- date >= "2026-05-06" & date < "2026-08-20"
  set.seed(1)
  days <- data.frame(date, name = ifelse(st, "ST Example", "Example"), close = 20, reference = 20)
  days[c("high", "low")] <- 20
  for (t in seq_along(date)[-1]) {
    reference <- days$close[t - 1] - 0.5 * (date[t] == "2026-09-15")
    width <- if (st[t] && date[t] < "2026-07-06") 5 else 10
    limits <- unlist(limit_prices(reference, price_rule(width, tick = 0.01)))
    ends <- sort(round(pmin(pmax(reference * exp(0.045 * rt(3, 3)), limits[1]), limits[2]), 2))
    days[t, c("reference", "low", "close", "high")] <- c(reference, ends)
  }
  whole <- price_returns(days, market_rule("shenzhen"))
  first <- match(TRUE, date >= "2025-12-01")
  evenings <- first:nrow(days)
  expect_true(length(evenings) > 230 && any(whole$hit[st[-1]] != 0))
  file <- tempfile()
  for (model in list(limit_vol, function(x) limit_garch(x, dist = "std", fixed = c(shape = 4)))) {
    start <- suppressWarnings(model(price_returns(days[1:(first - 1), ], market_rule("shenzhen"))))
    saveRDS(start, file, compress = FALSE)
    forecasts <- do.call(rbind, lapply(evenings, function(t) {
      yesterday <- readRDS(file)
      saveRDS(advance(yesterday, days[(t - 1):t, ]), file, compress = FALSE)
      predict(yesterday, level = 0.01, dates = date[t])
    }))
    once <- advance(start, days)
    expect_equal(readRDS(file)[names(once) != "data"], once[names(once) != "data"])
    columns <- setdiff(names(whole), "period")
    expect_equal(as.list(readRDS(file)$data)[columns], as.list(whole)[columns])
    pass <- backtest(once, length(evenings), level = 0.01, in_sample = TRUE)$forecasts
    # The evening before cannot know of a dividend, or of a new name.
    known <- date[evenings] != "2026-09-15" & st[evenings] == st[evenings - 1]
    shared <- c("date", "sigma", "var", "es", "p_limit_down")
    expect_equal(forecasts[known, shared], pass[known, shared], ignore_attr = TRUE)
  }
})

test_that("new days that may not follow are refused, wherever they are given", {
  last_two <- price_returns(prices[310:311, ], rule)
  other <- vol_prices(330, 4)
  users <- list(
    advance, filter_returns,
    function(fit, ...) predict(fit, newdata = ..1, gap = c(list(...)$gap, "error")[1])
  )
  for (use in users) {
    expect_cause(use(fit, last_two), "gap", "gap = \"accept\"")
    expect_cause(use(fit, x[305:310, ]), "gap", "measured from")
    expect_cause(use(fit, prices[304:311, ]), "gap", "skips 2 trading days")
    expect_cause(use(fit, price_returns(other[301:311, ], rule)), "gap")
    expect_cause(use(fit, other[301:311, ]), "new_data", "another series")
    expect_cause(use(fit, transform(prices[302, ], close = 2 * close)), "gap", "first close")
    expect_cause(use(fit, transform(prices[302, ], reference = close + 1)), "gap", "reference")
    expect_silent(use(fit, prices[304:311, ], gap = "accept"))
    expect_silent(use(fit, prices[302, ]))
  }
  # The same close by chance does not hide a gap.
  same <- data.frame(date = prices$date[305:306], close = prices$close[301:302])
  expect_cause(advance(fit, price_returns(same, rule)), "gap", format(prices$date[305]))
  # A file that overlaps shows that a break was real.
  expect_identical(nobs(advance(fit, transform(prices[301:302, ], date = date + c(0, 60)))), 301L)
})

test_that("returns without prices are checked by their dates", {
  bare <- as_price_returns(x$return, date = x$date)
  own <- limit_garch(bare[1:300, ])
  expect_silent(advance(own, bare[301:310, ]))
  expect_warning(advance(own, bare[303:310, ]), "skips 2", class = "limitvol_warning_gap")
  expect_cause(advance(own, bare[311:320, ]), "gap", "skips 10")
})

test_that("revised history is named, and old or unusable days change nothing", {
  revised <- transform(prices, close = replace(close, 250, close[250] + 0.01))
  for (newdata in list(revised, price_returns(revised, rule))) {
    expect_cause(advance(fit, newdata), "new_data", format(prices$date[250]))
  }
  expect_cause(advance(fit, x[-250, ]), "new_data", format(x$date[250]))
  expect_cause(predict(fit, newdata = x[1:200, ]), "new_data", "ends earlier")
  for (old in list(prices[301, ], prices[1:200, ], prices[0, ], x[0, ], x[290:300, ])) {
    expect_message(expect_identical(advance(fit, old), fit), class = "limitvol_message_no_new_days")
  }
  split <- transform(
    prices[301:303, ], close = c(close[1], round(close[-1] / 2, 2))
  )[c("date", "close")]
  expect_message(suppressWarnings(waiting <- advance(fit, split[1:2, ])), "beyond the limit")
  expect_equal(advance(waiting, split[3, ]), suppressWarnings(advance(fit, split)))
})

test_that("regressors move on with the fit, and its errors stay those of its estimates", {
  v <- cos(1:330)
  own <- limit_garch(x[1:300, ], xreg = v[1:300])
  moved <- advance(
    advance(own, x[295:310, ], xreg = v[295:310]), prices[311:331, ], xreg = v[311:330]
  )
  expect_equal(moved, advance(own, x, xreg = v))
  expect_equal(unname(fitted(moved)), coef(own)[[1]] + coef(own)[[2]] * v)
  expect_identical(vcov(moved, "robust"), vcov(own, "robust"))
  expect_cause(advance(own, x), "regressors", "xreg")
})

test_that("a market of saved fits is advanced", {
  market <- list(a = prices, b = vol_prices(330, 4), c = vol_prices(330, 5))
  fits <- fit_many(lapply(market, head, 300), limit_vol, rule = rule, keep = TRUE)
  folder <- tempfile()
  dir.create(folder)
  Map(saveRDS, fits$result, file.path(folder, paste0(fits$series, ".rds")))
  for (saved in list(fits, setNames(fits$result, fits$series), folder)) {
    table <- fit_many(saved, newdata = market[1:2], task = "forecast")
    expect_identical(table$status, c("ok", "ok", "warning"))
    expect_identical(table$var_0.01[2], predict(fits$result[[2]], newdata = market$b)$var[1])
  }
  expect_match(table$message[3], "no usable day")
  late <- lapply(market, function(prices) transform(prices[301:305, ], date = date + 70))
  expect_warning(fit_many(fits, newdata = late), "3 of 3 series failed")
  expect_identical(fit_many(fits, newdata = late, gap = "accept")$nobs, rep(304L, 3))
  expect_cause(fit_many(fits, limit_garch), "argument", "`model`")
  expect_cause(fit_many(market, newdata = market), "argument", "newdata")
})

test_that("a real share's risk ten days on is right, or refused", {
  all <- real_prices("limits/cn_sh600111.csv")
  shanghai <- market_rule("shanghai")
  last <- match(as.Date("2020-07-03"), all$date)
  own <- limit_garch(
    price_returns(all[all$date >= "2014-01-01" & all$date <= "2020-07-03", ], shanghai),
    dist = "std"
  )
  expect_equal(
    predict(advance(own, all[last + 1:10, ]), level = 0.01)$var, -10.52, tolerance = 1e-3
  )
  expect_cause(predict(own, newdata = price_returns(all[last + 9:10, ], shanghai)), "gap")
})
