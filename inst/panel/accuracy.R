# Scores one-day forecasts of real shares out of sample: Rscript inst/panel/accuracy.R FOLDER
# Run it from the package's root. Beside what panel.R needs, INDEX.tsv must hold the peer's scores
# on the same days: `log_score`, `loss_1`, `loss_5` and `brier`.
source("inst/panel/panel.R")
shares <- read_panel()
peer <- attr(shares, "index")

models <- list(
  "limit_vol()" = limit_vol,
  "the same, from 250 days" = function(x) limit_vol(utils::tail(x, test_days + 250L)),
  "the same, from 60 days" = function(x) limit_vol(utils::tail(x, test_days + 60L)),
  "the same, without ranges" = function(x) limit_vol(x[!names(x) %in% c("high", "low")]),
  "the same, with no prior" = function(x) limit_vol(x, prior = NULL),
  "censored skewed t, component, AR(1)" = function(x) {
    limit_garch(x, dist = "sstd", variance = "component", arma = c(1, 0))
  },
  "censored t" = function(x) limit_garch(x, dist = "std"),
  "clustered t" = function(x) limit_garch(x, "clustered", "std"),
  "censored normal" = limit_garch
)

scores <- function(x, model, count) {
  result <- suppressMessages(suppressWarnings(backtest(model(x), count, count)))
  found <- summary(result)
  days <- result$forecasts[result$forecasts$level == 0.01, ]
  after_down <- which(days$hit[-count] < 0L) + 1L
  c(
    log_score = found$overall$log_score, loss = found$risk$quantile_loss,
    brier = found$overall$brier,
    expected = c(sum(days$p_limit_down[after_down]), rev(found$limits$expected)),
    seen = c(sum(days$hit[after_down] < 0L), rev(found$limits$observed))
  )
}

against_peer <- function(own, peer) {
  gain <- own["log_score", ] - peer$log_score
  totals <- rowSums(own)
  counts <- totals[paste0("expected", 1:3)] / totals[paste0("seen", 1:3)]
  c(
    gain = mean(gain), wins = mean(gain > 0), worst = min(gain),
    loss_1 = mean(own["loss1", ] / peer$loss_1), loss_5 = mean(own["loss2", ] / peer$loss_5),
    brier = totals[["brier"]] / sum(peer$brier), stats::setNames(counts, c("again", "up", "down"))
  )
}

found <- lapply(models, function(model) sapply(shares, scores, model, test_days))
print(round(t(sapply(found, against_peer, peer)), 3L))
cat("\nlimit_vol() by country:\n")
countries <- split(seq_along(shares), substr(peer$id, 1L, 2L))
print(round(t(sapply(countries, function(at) against_peer(found[[1L]][, at], peer[at, ]))), 3L))
