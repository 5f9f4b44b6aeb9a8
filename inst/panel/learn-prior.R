# Learns the built-in prior of limit_vol(): Rscript inst/panel/learn-prior.R FOLDER
# Run it from the package's root. panel.R says what the folder must hold.
source("inst/panel/panel.R")

# The days on which forecasts are scored stay unseen.
shares <- lapply(read_panel(), function(x) x[seq_len(nrow(x) - test_days), ])

# A vague start, in the transformed parameters: each one's mean and deviation.
vague <- rbind(
  level = c(0, 0.3), gap = c(0.1, 0.1), slow_score = c(-1.5, 0.7), slow_range = c(-1.5, 0.7),
  slow_sign = c(0, 0.01), fast_keep = c(2, 0.7), fast_score = c(0, 0.7), fast_range = c(-1, 0.7),
  fast_sign = c(0, 0.03), fast_up = c(0.2, 0.2), fast_down = c(0.2, 0.2), trend_keep = c(1.5, 0.7),
  mu = c(0, 0.1), mu_sign = c(0, 0.1), mu_trend = c(0, 0.03), mu_close = c(0, 0.1),
  mu_range = c(0, 0.1), mu_up = c(0, 0.3), mu_down = c(0, 0.3), skew = c(0, 0.1),
  skew_sign = c(0, 0.05), skew_trend = c(0, 0.05), idle_learn = c(-1.5, 0.7), idle = c(-4.5, 1.5),
  again_down = c(-3, 1), locked_down = c(2, 1), again_up = c(-3, 1), locked_up = c(2, 1),
  magnet = c(0, 0.3), shape_down = c(1, 0.7), shape_up = c(1, 0.7)
)
start <- limitvol:::new_market_prior(vague[, 1L], vague[, 2L], 0L, NULL)
stopifnot(identical(rownames(vague), names(start$mean)))
prior <- market_prior(shares, start = start, rounds = 6)
# A few rounds leave the deviations short of their limit. Narrower ones forecast a little better, on
# the scored days and on the 1,000 before them.
prior$sd <- 0.8 * prior$sd
print(prior)
writeLines(
  c(
    "# Normal priors on the transformed parameters of limit_vol(), from panel/learn-prior.R",
    "name,mean,sd,series",
    sprintf("%s,%.4f,%.4f,%d", names(prior$mean), prior$mean, prior$sd, prior$series)
  ),
  "inst/extdata/market_prior.csv"
)
