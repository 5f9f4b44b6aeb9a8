# Wei's Example 5.1, in plain R: a normal GARCH(1,1) price under a limit of 0.17, in returns times
# 1,000. The attribute "equilibrium" holds the returns without the limit.
library(limitvol)

wei_truth <- c(mu = 0, omega = 0.05, alpha1 = 0.05, beta1 = 0.9, shape = 2)
wei_prior <- list(mu = c(-0.12, 0.12), omega = c(0, 0.35), shape = c(0.1, 4.5))

wei_example <- function(kept = 800L) {
  days <- kept + 200L
  wanted <- close <- rep(90, days)
  variance <- 1
  for (t in seq_len(days)[-1L]) {
    shock <- sqrt(variance) * stats::rnorm(1L)
    wanted[t] <- wanted[t - 1L] * exp(shock / 1000)
    close[t] <- min(max(wanted[t], close[t - 1L] - 0.17), close[t - 1L] + 0.17)
    variance <- 0.05 + 0.05 * shock^2 + 0.9 * variance
  }
  rows <- 200L + seq_len(kept)
  x <- price_returns(close[rows], price_rule(absolute = 0.17), scale = 1000)
  structure(x, equilibrium = 1000 * diff(log(wanted[rows])))
}

# The columns of Table 3.
wei_statistics <- function(x) {
  lapply(list(equilibrium = attr(x, "equilibrium"), observed = x$return), function(returns) {
    z <- (returns - mean(returns)) / stats::sd(returns)
    c(mean = mean(returns), sd = stats::sd(returns), skewness = mean(z^3), kurtosis = mean(z^4) - 3)
  })
}
