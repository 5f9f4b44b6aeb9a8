# Backtests the last 1,000 days of each unadjusted stock under LIMITVOL_REAL_DATA/limits, with daily
# refits of six models. Run from the package's root: Rscript tools/backtest-stocks.R [table.csv]
library(limitvol)
source("tests/testthat/helper-real-data.R")

files <- grep("^limits/", names(stock_markets), value = TRUE)
market <- lapply(stats::setNames(files, sub("[.]csv$", "", basename(files))), real_returns)
models <- expand.grid(
  limits = c("none", "censored", "clustered"), dist = c("norm", "std"), stringsAsFactors = FALSE
)
table <- do.call(rbind, Map(models$limits, models$dist, f = function(limits, dist) {
  found <- fit_many(
    market,
    limits = limits, dist = dist, task = "backtest", task_args = list(n_test = 1000), keep = TRUE
  )
  unsure <- vapply(found$result, function(result) sum(result$estimates$status != "ok"), 0L)
  data.frame(
    stock = found$series, limits, dist, unsure,
    found[c(
      "days", "violations_0.01", "expected_0.01", "kupiec_p_0.01", "violations_0.05",
      "expected_0.05", "kupiec_p_0.05", "conditional_coverage_p_0.05", "es_test_p_0.05",
      "quantile_loss_0.01", "quantile_loss_0.05", "log_score", "brier"
    )]
  )
}))
table <- table[order(match(table$stock, names(market))), ]
options(width = 200L)
print(table, digits = 3L, row.names = FALSE)
for (file in commandArgs(trailingOnly = TRUE)) utils::write.csv(table, file, row.names = FALSE)
