#include "model/garch/score_test.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/matrix.h"

namespace limitvol {
namespace {

using Column = std::vector<double>;

// A column that keeps less than this share of its squared length is collinear with those before.
constexpr double kCollinear = 1e-8;

// Given what was seen: each day's expected latent return, and expected squared latent residual.
std::pair<Column, Column> expectations(const GarchLikelihood& likelihood, const double* theta) {
  const GarchEquations equations(likelihood.model(), theta, 0);
  const Observations seen = likelihood.shifted();
  const bool bounded = seen.floor != nullptr;
  Column latent(seen.days), square(seen.days);
  for (std::size_t t = 0; t < seen.days; ++t) {
    const double mean = likelihood.mean()[t];
    const LimitedLaw law(*equations.law, bounded ? equations.treatment : Treatment::kNone, mean,
                         std::sqrt(likelihood.variance()[t]), bounded ? seen.floor[t] : 0,
                         bounded ? seen.ceiling[t] : 0, equations.clusters);
    const Moments moments = law.moments(seen.from[t], seen.to[t], mean);
    latent[t] = mean + moments[1];
    square[t] = moments[2];
  }
  return {latent, square};
}

// His (20) and (23), for any law. The adjusted test starts its lags as the fit does: otherwise the
// first days alone would tell the tested scores from the fitted ones.
std::vector<Column> tested_scores(const GarchLikelihood& likelihood, const double* theta,
                                  const ScoreTestDesign& design) {
  const auto [latent, square] = expectations(likelihood, theta);
  const std::size_t days = likelihood.days();
  const auto lagged = [](const Column& values, std::size_t t, int lag, double before) {
    return t < static_cast<std::size_t>(lag) ? before : values[t - lag];
  };
  const VarianceForm& form = likelihood.model().variance;
  const double* beta =
      theta + likelihood.model().first_variance() + std::max(form.position("beta", 0), 0);
  std::vector<Column> scores;
  Column column(days), change(days);
  for (const int lag : design.mean_lags) {
    for (std::size_t t = 0; t < days; ++t) {
      column[t] =
          likelihood.by_mean()[t] * lagged(latent, t, lag, likelihood.presample().mean_return);
    }
    scores.push_back(column);
  }
  for (const int lag : design.variance_lags) {
    for (std::size_t t = 0; t < days; ++t) {
      change[t] = lagged(square, t, lag, design.adjusted ? likelihood.presample().variance[0] : 0);
      for (int j = 0; j < form.variances; ++j) change[t] += beta[j] * lagged(change, t, j + 1, 0);
      column[t] = likelihood.by_variance()[t] * change[t];
    }
    scores.push_back(column);
  }
  return scores;
}

}  // namespace

ScoreStatistic score_test(GarchLikelihood& likelihood, const double* theta,
                          const ScoreTestDesign& design) {
  const std::size_t days = likelihood.days();
  Column daily(days), fitted(days * likelihood.model().size());
  likelihood.score(theta, daily.data(), fitted.data());
  Column columns;
  for (const int k : design.adjusted ? design.estimated : std::vector<int>()) {
    columns.insert(columns.end(), &fitted[k * days], &fitted[k * days] + days);
  }
  const auto longest = [](const std::vector<int>& lags) { return lags.empty() ? 0 : lags.back(); };
  const std::size_t known = columns.size() / days;
  for (Column& column : tested_scores(likelihood, theta, design)) {
    if (!design.adjusted)
      std::fill_n(column.begin(), longest(design.mean_lags) + longest(design.variance_lags), 0.0);
    columns.insert(columns.end(), column.begin(), column.end());
  }
  const Column sums = orthogonal_sums(columns, days, kCollinear);
  ScoreStatistic statistic;
  for (std::size_t j = known; j < sums.size(); ++j) {
    if (std::isnan(sums[j])) continue;
    statistic.value += sums[j] * sums[j];
    ++statistic.degrees;
  }
  return statistic;
}

}  // namespace limitvol
