# The long form of the tests' simulation-based calibration of the ordinal model's samplers.
# Run from the package's root. It takes about two minutes of processor time.
source("inst/studies/ordinal-design.R")
helpers <- new.env(parent = asNamespace("limitvol"))
sys.source("tests/testthat/helper-reference.R", helpers)
sys.source("tests/testthat/helper-ordinal.R", helpers)

set.seed(2006)
cases <- data.frame(
  sampler = c("hmc", "hmc", "mixture", "mixture", "mixture"),
  dist = c("norm", "std", "norm", "std", "norm"), published = c(FALSE, FALSE, FALSE, FALSE, TRUE),
  trades = c(40L, 40L, 20L, 20L, 15L), thin = c(5L, 5L, 100L, 100L, 100L), replications = 1000L
)
cases$p_value <- vapply(split(cases, seq_len(nrow(cases))), function(case) {
  helpers$calibration_p_value(
    case$replications, case$dist, case$sampler, list(published = case$published), case$thin,
    case$trades
  )
}, 0)
save_study(cases, "ordinal-calibration")
