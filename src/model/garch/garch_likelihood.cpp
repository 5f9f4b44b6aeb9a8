#include "model/garch/garch_likelihood.h"

#include <algorithm>
#include <cmath>

#include "model/garch/garch_path.h"
#include "model/garch/garch_scores.h"
#include "numeric/arrays.h"

namespace limitvol {

GarchLikelihood::GarchLikelihood(const GarchModel& model, const Observations& seen)
    : model_(model),
      seen_(seen),
      presample_{total(seen.returns, seen.days) / static_cast<double>(seen.days)},
      mean_(seen.days),
      residual_(seen.days),
      variance_(seen.days),
      state_(model.variance.state_is_variance() ? 0 : seen.days * model.variance.states),
      by_mean_(seen.days),
      by_variance_(seen.days) {}

void GarchLikelihood::forward(GarchEquations& equations) {
  if (model_.shift) shift_cells(equations.shift);
  equations.mean.forward(days(), seen_.returns, mean_.data(), residual_.data());
  presample_.variance = equations.variance.start_from_sample(residual_);
  if (model_.mean.reads_variance()) plain_residual_ = residual_;
  if (model_.mean.reads_variance() || !spill_sides_.empty()) return walk(equations, false);
  equations.variance.forward(days(), residual_.data(), state(), variance_.data());
}

// The pre-sample variance stays that of the residuals without spillover or volatility in the mean.
void GarchLikelihood::walk(const GarchEquations& equations, bool find_days) {
  GarchPath path(equations, days());
  if (find_days) spill_sides_.resize(days());
  for (std::size_t t = 0; t < days(); ++t) {
    path.open(t);
    mean_[t] = path.mean();
    variance_[t] = path.variance();
    path.record(seen_.returns[t]);
    if (!find_days && (spill_sides_.empty() || spill_sides_[t] == 0)) continue;
    const int side = path.spill(seen_.floor[t], seen_.ceiling[t], find_days ? 0 : spill_sides_[t]);
    if (find_days) spill_sides_[t] = side;
  }
  residual_ = path.residuals();
  if (!state_.empty()) state_ = path.states();
}

double GarchLikelihood::find_spill_days(const double* theta) {
  GarchEquations equations(model_, theta, presample_.mean_return);
  forward(equations);
  if (model_.spillover) walk(equations, true);
  return apply_law(equations, {})[kLogLikelihood];
}

void GarchLikelihood::filter(const double* theta) {
  GarchEquations equations(model_, theta, presample_.mean_return);
  forward(equations);
}

void GarchLikelihood::shift_cells(double amount) {
  const std::array<const double*, 4> edges{seen_.from, seen_.to, seen_.floor, seen_.ceiling};
  for (std::size_t k = 0; k < edges.size() && edges[k] != nullptr; ++k) {
    shifted_edges_[k].resize(days());
    for (std::size_t t = 0; t < days(); ++t) {
      shifted_edges_[k][t] = model_.unit.shifted(edges[k][t], seen_.reference[t], amount);
    }
  }
}

Observations GarchLikelihood::shifted() const {
  if (!model_.shift) return seen_;
  const auto edge = [&](int k) {
    return shifted_edges_[k].empty() ? nullptr : shifted_edges_[k].data();
  };
  return {days(), seen_.returns, edge(0), edge(1), edge(2), edge(3), seen_.reference};
}

// The shift moves only the cells, so a central difference of the law's pass alone gives its score.
double GarchLikelihood::differentiate_shift(const GarchEquations& equations, double* scores) {
  const double step = 1e-5 * std::sqrt(presample_.variance[0]) / model_.unit.scale *
                      *std::min_element(seen_.reference, seen_.reference + days());
  std::vector<double> below(days()), above(days());
  shift_cells(equations.shift - step);
  apply_law(equations, {below.data()});
  shift_cells(equations.shift + step);
  apply_law(equations, {above.data()});
  shift_cells(equations.shift);
  double* result = scores != nullptr ? scores : above.data();
  for (std::size_t t = 0; t < days(); ++t) result[t] = (above[t] - below[t]) / (2 * step);
  return total(result, days());
}

LawSums GarchLikelihood::apply_law(const GarchEquations& equations, const DailyTerms& daily) {
  const Observations seen = shifted();
  return equations.law->evaluate(
      {days(), mean_.data(), variance_.data(), seen.from, seen.to, seen.floor, seen.ceiling,
       model_.clustered() ? &equations.clusters : nullptr},
      {by_mean_.data(), by_variance_.data(), daily});
}

double GarchLikelihood::value(const double* theta) {
  GarchEquations equations(model_, theta, presample_.mean_return);
  forward(equations);
  return apply_law(equations, {})[kLogLikelihood];
}

// The spillover's mapping has no adjoint, so the recursions' part of each derivative is a central
// difference of the means and variances. Adds to `gradient`, or to `scores`, whichever is given.
void GarchLikelihood::differentiate_spillover(const double* theta, double* gradient,
                                              double* scores) {
  const std::vector<double> mean = mean_, variance = variance_;
  std::vector<double> moved(theta, theta + model_.size());
  for (int k = 0; k < model_.size(); ++k) {
    const double step =
        1e-6 * std::max(std::abs(theta[k]), 0.1 * std::min(presample_.variance[0], 1.0));
    for (const double sign : {-1.0, 1.0}) {
      moved[k] = theta[k] + sign * step;
      filter(moved.data());
      for (std::size_t t = 0; t < days(); ++t) {
        const double change =
            by_mean_[t] * (mean_[t] - mean[t]) + by_variance_[t] * (variance_[t] - variance[t]);
        (scores != nullptr ? scores[k * days() + t] : gradient[k]) += sign * change / (2 * step);
      }
    }
    moved[k] = theta[k];
  }
}

double GarchLikelihood::evaluate(const double* theta, double* gradient) {
  GarchEquations equations(model_, theta, presample_.mean_return);
  forward(equations);
  std::fill_n(gradient, model_.size(), 0.0);
  if (model_.shift) gradient[model_.shift_index()] = differentiate_shift(equations, nullptr);
  const LawSums sums = apply_law(equations, {});
  std::copy_n(&sums[kByLaw], model_.law_size(), gradient + model_.first_law());
  if (model_.clustered()) std::copy_n(&sums[kByRate], 4, gradient + model_.first_rate());
  if (!spill_sides_.empty()) {
    differentiate_spillover(theta, gradient, nullptr);
    return sums[kLogLikelihood];
  }

  backward(equations, gradient);
  return sums[kLogLikelihood];
}

void GarchLikelihood::backward(const GarchEquations& equations, double* gradient) {
  // A residual is the return less the mean, so one array serves for the derivatives by both.
  double* by_residual = by_mean_.data();
  const std::size_t count = days();
  for (std::size_t t = 0; t < count; ++t) by_residual[t] = -by_residual[t];
  const MeanEquation& mean = equations.mean;
  VariancePulls pulls{by_variance_.data(), by_residual, gradient + model_.first_variance(), {}};
  if (mean.form.reads_variance()) {
    pulls.feed_back = [&, last = mean.form.plain_size()](std::size_t t) {
      mean.pull_day(t, by_residual);
      by_variance_[t] -= by_residual[t] * mean.by_variance(variance_[t]);
      gradient[last] -= by_residual[t] * mean.term_at(last, t, nullptr, nullptr, variance_[t]);
    };
  }
  const VarianceInputs by_input = equations.variance.backward(path(), pulls);
  add_scaled(gradient + model_.first_law(), 1, by_input.law.data(), model_.law_size());
  if (pulls.feed_back) {
    mean.gather(count, seen_.returns, residual_.data(), by_residual, gradient);
    return pull_presample(equations, by_input.start, gradient);
  }
  equations.variance.pull_sample(residual_, by_input.start, by_residual);
  mean.backward(count, seen_.returns, residual_.data(), by_residual, gradient);
}

// Adds the derivatives of what stands before the sample, each times its weight.
void GarchLikelihood::pull_presample(const GarchEquations& equations, const VarianceStart& weights,
                                     double* gradient) const {
  const std::vector<double>& residual = plain_residual_.empty() ? residual_ : plain_residual_;
  std::vector<double> by_residual(days());
  equations.variance.pull_sample(residual, weights, by_residual.data());
  equations.mean.backward(days(), seen_.returns, residual.data(), by_residual.data(), gradient);
}

void GarchLikelihood::score(const double* theta, double* log_likelihood, double* scores) {
  GarchEquations equations(model_, theta, presample_.mean_return);
  forward(equations);
  std::fill_n(scores, model_.size() * days(), 0.0);
  if (model_.shift) differentiate_shift(equations, scores + model_.shift_index() * days());
  DailyTerms daily{log_likelihood};
  for (int k = 0; k < model_.law_size(); ++k) {
    daily[kByLaw + k] = scores + (model_.first_law() + k) * days();
  }
  for (int k = 0; k < 4 && model_.clustered(); ++k) {
    daily[kByRate + k] = scores + (model_.first_rate() + k) * days();
  }
  apply_law(equations, daily);
  if (spill_sides_.empty()) {
    StartSlopes presample_slopes;
    for (int k = 0; k < kStartSize; ++k) {
      VarianceStart unit{};
      unit[k] = 1;
      presample_slopes[k].resize(model_.size());
      if (k == 0 || model_.variance.facts().tilted)
        pull_presample(equations, unit, presample_slopes[k].data());
    }
    add_recursion_scores(model_, equations,
                         {path(), seen_.returns, by_mean_.data(), by_variance_.data()},
                         presample_slopes, scores);
  } else {
    differentiate_spillover(theta, nullptr, scores);
  }
}

}  // namespace limitvol
