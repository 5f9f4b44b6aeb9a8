# Tests compare_rules() on three real widenings: Rscript inst/panel/widenings.R FOLDER
# Run it from the package's root. panel.R says what the folder must hold, and docs/limit-widths.md
# has the results.
source("inst/panel/panel.R")

widenings <- list(
  Korea = list(markets = c("kospi", "kosdaq"), date = "2015-06-15", percent = c(15, 30)),
  Taiwan = list(markets = "taiwan", date = "2015-06-01", percent = c(7, 10)),
  ChiNext = list(markets = "chinext", date = "2020-08-24", percent = c(10, 20))
)
days <- 250L
models <- list(
  limit_vol = limit_vol, limit_garch = function(x) limit_garch(x, dist = "std"),
  latent_garch = function(x) latent_garch(x, dist = "std", draws = 250, warmup = 250, chains = 2)
)

# A risk is judged by the percentage of days, or of ten-day periods, that fall below it.
seen <- function(x) {
  limitvol:::rule_measures(
    list(values = cbind(x$return), hit = cbind(x$hit)), 0.01, limitvol:::return_unit(x)
  )[c("limit_days", "run_length", "volatility")]
}

share_rows <- function(x, market, widening) {
  before <- utils::tail(x[x$date < as.Date(widening$date), ], 1000L)
  after <- utils::head(x[x$date >= as.Date(widening$date), ], days)
  if (nrow(before) < 500L || nrow(after) < days) return(NULL)
  periods <- colSums(matrix(after$return, 10L))
  predicted <- lapply(names(models), function(name) {
    fit <- suppressMessages(suppressWarnings(models[[name]](before)))
    rules <- list(old = price_rule(percent = widening$percent[1L]), new = market_rule(market))
    found <- compare_rules(fit, rules, n_paths = 400, dates = after$date)
    do.call(rbind, lapply(split(found, factor(found$rule, names(rules))), function(rows) {
      value <- unlist(rows[-1L])
      data.frame(
        source = paste0(name, ", ", rows$rule[1L], " limit"), t(value[names(seen(after))]),
        below_1 = 100 * mean(after$return < value[["var_1"]]),
        below_10 = 100 * mean(periods < value[["var_10"]])
      )
    }))
  })
  observed <- data.frame(
    source = c("observed, the year before", "observed, the year after"),
    rbind(seen(utils::tail(before, days)), seen(after)), below_1 = NA, below_10 = NA
  )
  do.call(rbind, c(list(observed), predicted))
}

shares <- read_panel()
markets <- attr(shares, "index")$market
set.seed(2015)
for (name in names(widenings)) {
  chosen <- markets %in% widenings[[name]]$markets
  rows <- do.call(rbind, Map(share_rows, shares[chosen], markets[chosen], widenings[name]))
  by_source <- split(rows, factor(rows$source, unique(rows$source)))
  after <- by_source[["observed, the year after"]]
  table <- t(vapply(by_source, FUN.VALUE = numeric(7L), function(own) {
    c(
      limit_days = mean(own$limit_days), error = stats::sd(own$limit_days) / sqrt(nrow(own)),
      run_length = sum(own$limit_days) / sum(own$limit_days / own$run_length, na.rm = TRUE),
      volatility = stats::median(own$volatility),
      rank_correlation = stats::cor(own$volatility, after$volatility, method = "spearman"),
      colMeans(own[c("below_1", "below_10")])
    )
  }))
  cat("\n", name, ": ", nrow(after), " shares\n", sep = "")
  print(round(table, 2L), width = 120L)
}
