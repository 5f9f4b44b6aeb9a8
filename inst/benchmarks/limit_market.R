# Times a whole market from its files to its forecasts, and its backtest, beside doing each share
# alone: Rscript inst/benchmarks/limit_market.R [SHARES [LIBRARY]]
# LIBRARY may hold another version of the package, which then does the shares alone.
harness <- system.file("benchmarks", "harness.R", package = "limitvol")
source(harness)
arguments <- commandArgs(trailingOnly = TRUE)
market_size <- as.integer(c(arguments, 5000L)[1L])
peer_library <- arguments[-1L]

# A file for each share. The market is simulated 500 shares at a time, to spare memory.
write_market <- function(shares, days) {
  dir.create(folder <- tempfile())
  for (batch in seq_len(ceiling(shares / 500))) {
    prices <- simulated_prices(min(shares, 500L), days, seed = batch)
    prices$reference <- ave(prices$close, prices$series, FUN = function(x) c(x[1L], x[-length(x)]))
    prices$open <- prices$reference
    prices$series <- sprintf("sh%06d", 599500L + 500L * batch + as.integer(factor(prices$series)))
    prices$name <- "\u6a21\u62df\u80a1\u4efd"
    for (share in split(prices, prices$series)) {
      data.table::fwrite(share, file.path(folder, paste0(share$series[1L], ".csv")), scipen = 20L)
    }
  }
  folder
}

# The seconds and the megabytes of a `job`, in a process of its own, after its `setup`.
measured <- function(job, library = NULL, setup = NULL) {
  script <- tempfile()
  writeLines(con = script, deparse(bquote({
    .libPaths(c(.(library), .libPaths()))
    source(.(harness))
    rule <- market_rule("china")
    .(setup)
    cat(watch_memory(suppressWarnings(suppressMessages(.(job)))))
  })))
  scan(text = system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE), quiet = TRUE)
}

beside <- function(case, ours, alone) {
  data.frame(case, s = ours[1L], mb = ours[2L], alone_s = alone[1L], ratio = alone[1L] / ours[1L])
}

to_forecasts <- function(shares, days, folder = write_market(shares, days)) {
  on.exit(unlink(folder, recursive = TRUE))
  beside(
    sprintf("%d files of %d days to forecasts", shares, days),
    measured(bquote(predict(limit_market(.(folder), rule)))),
    measured(bquote(fit_many(.(folder), limit_vol, rule = rule, task = "forecast")), peer_library)
  )
}

folder <- write_market(market_size %/% 10L, 2500L)
from <- as.Date("2018-01-01")
each_alone <- bquote(for (fit in fits) {
  days <- min(sum(fit$data$date >= .(from)), nobs(fit) - 20L)
  if (days > 0L) backtest(fit, days, refit_every = 250)
})
show_table(
  beside(
    sprintf("backtest of %d shares over 1,720 days", market_size %/% 10L),
    measured(
      bquote(backtest(market, .(from))),
      setup = bquote(market <- suppressMessages(limit_market(.(folder), rule)))
    ),
    measured(each_alone, peer_library, bquote(suppressWarnings({
      fits <- Filter(length, fit_many(.(folder), limit_vol, rule = rule, keep = TRUE)$result)
    })))
  ),
  to_forecasts(market_size %/% 10L, 2500L, folder), to_forecasts(market_size, 250L),
  to_forecasts(market_size, 2500L)
)
