# Reads a panel of real shares, which cannot be redistributed, from the folder that is the script's
# first argument. Its INDEX.tsv has the columns `id` and `market`, and each <id>.csv.gz has `date`,
# `high`, `low`, `close`, `volume` and, where the exchange gives them, `name` and `reference`.
library(limitvol)

test_days <- 1000L

read_panel <- function(folder = commandArgs(trailingOnly = TRUE)[1L]) {
  if (!isTRUE(dir.exists(folder))) stop("Give the panel's folder.", call. = FALSE)
  index <- utils::read.delim(file.path(folder, "INDEX.tsv"))
  shares <- Map(index$id, index$market, f = function(id, market) {
    file <- file.path(folder, paste0(id, ".csv.gz"))
    prices <- utils::read.csv(file, encoding = "UTF-8", colClasses = c(date = "Date"))
    suppressWarnings(suppressMessages(price_returns(prices, market_rule(market))))
  })
  structure(shares, index = index)
}
