#include "model/garch/garch_scores.h"

#include <algorithm>

namespace limitvol {
namespace {

// The changes of the last few days' residuals and states, with each parameter.
class RecentChanges {
 public:
  RecentChanges(int lags, int states, std::size_t parameters)
      : width_(parameters), day_width_((1 + states) * parameters) {
    while (mask_ < static_cast<std::size_t>(lags)) mask_ = 2 * mask_ + 1;
    values_.resize((mask_ + 1) * day_width_);
  }

  double* residual(std::size_t t) { return &values_[(t & mask_) * day_width_]; }
  double* state(std::size_t t, int k) { return residual(t) + (1 + k) * width_; }

 private:
  std::size_t width_, day_width_, mask_ = 1;
  std::vector<double> values_;
};

struct Slot {
  int slot, parameter;
};

// For each lag, the parameters that a step's slots stand for.
std::vector<std::vector<Slot>> slots_of(const GarchModel& model) {
  std::vector<std::vector<Slot>> slots(model.variance.lags());
  for (int lag = 0; lag < model.variance.lags(); ++lag) {
    for (int k = 0; k < model.law_size(); ++k) slots[lag].push_back({k, model.first_law() + k});
    for (int k = 0; k < kMostWeights; ++k) {
      const int position = model.variance.position(k, lag);
      if (position >= 0) slots[lag].push_back({kWeightSlot + k, model.first_variance() + position});
    }
  }
  return slots;
}

}  // namespace

void add_recursion_scores(const GarchModel& model, const GarchEquations& equations,
                          const ScoredDays& days, const StartSlopes& presample_slopes,
                          double* scores) {
  const VarianceForm& form = model.variance;
  const MeanEquation& mean = equations.mean;
  const StateScale scale = equations.variance.scale;
  const VariancePath& path = days.path;
  const std::size_t size = model.first_rate();
  const int first_regressor = model.first_variance() + form.first_regressor();
  const int power = model.first_variance() + std::max(form.position(form.last_weight, 0), 0);
  const std::vector<std::vector<Slot>> slots = slots_of(model);
  RecentChanges recent(std::max(form.lags(), mean.form.ma), form.states, size);
  for (std::size_t t = 0; t < path.days; ++t) {
    for (std::size_t lag = 0; lag < slots.size(); ++lag) {
      const StepJets step = equations.variance.lag_step(path, t, static_cast<int>(lag));
      const std::size_t day = t - 1 - lag;
      const double* shock = lag < t ? recent.residual(day) : presample_slopes[0].data();
      const double* first = lag < t ? recent.state(day, 0) : presample_slopes[1].data();
      const double* last =
          lag < t ? recent.state(day, form.states - 1) : presample_slopes[2].data();
      for (int k = 0; k < form.states; ++k) {
        const auto& by = step[k].slope;
        static_assert(kMostStates == 2);
        double* change = recent.state(t, k);
        for (std::size_t i = 0; i < size; ++i) {
          change[i] = (lag == 0 ? 0 : change[i]) + by[kShockSlot] * shock[i] +
                      by[kStateSlot] * first[i] + by[kStateSlot + 1] * last[i];
        }
        for (const Slot& slot : slots[lag]) change[slot.parameter] += by[slot.slot];
        for (int j = 0; lag == 0 && j < form.regressors.count; ++j) {
          change[first_regressor + j] += form.regressors.column(j)[t];
        }
      }
    }
    const double variance = path.variance[t];
    const double by_state = scale.by_state(path.state[t * form.states], variance);
    const double mean_by_variance = mean.form.reads_variance() ? mean.by_variance(variance) : 0;
    double* residual = recent.residual(t);
    const double* state = recent.state(t, 0);
    for (std::size_t i = 0; i < size; ++i) {
      const int index = static_cast<int>(i);
      const double moved = by_state * state[i] + (index == power ? scale.by_power(variance) : 0);
      double mean_moved = mean_by_variance * moved;
      if (index < mean.form.size()) {
        mean_moved += mean.term_at(index, t, days.returns, path.residual, variance);
      }
      for (std::size_t j = 1; j <= std::min(static_cast<std::size_t>(mean.form.ma), t); ++j) {
        mean_moved += mean.parameters[mean.form.ar + j] * recent.residual(t - j)[i];
      }
      residual[i] = -mean_moved;
      scores[i * path.days + t] += days.by_mean[t] * mean_moved + days.by_variance[t] * moved;
    }
  }
}

}  // namespace limitvol
