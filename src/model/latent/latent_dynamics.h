// The latent model one day at a time, for the filter and for simulation.
#pragma once

#include <algorithm>
#include <cstddef>

#include "model/garch/garch_model.h"

namespace limitvol {

// What the latent model adds to a GarchModel.
struct LatentLink {
  bool carries_over = false;
  bool observed_drives = false;  // the mean and the variance; otherwise the equilibrium return does
  double start_variance = 0, mean_return = 0;
};

// With one lag and no regressors the given variance is the first day's, and otherwise that of the
// days before it.
inline void start_variance(VarianceEquation& equation, double variance, bool has_regressors) {
  if (equation.form.lags() == 1 && !has_regressors) {
    equation.start_at(variance);
  } else {
    equation.start_from({variance, kNotANumber, kNotANumber});
  }
}

// A state is what the days so far pass on: the coming day's variance without its regressors, the
// leftover carried in, their part in each later variance, and their part in each coming mean.
class LatentDynamics {
 public:
  struct Opening {
    double own_mean, mean, variance;  // `mean` takes in the leftover
  };

  // `theta` must outlive it.
  LatentDynamics(const GarchModel& model, const double* theta, const LatentLink& link)
      : law(make_law(model.law, theta + model.first_law())),
        model_(model),
        theta_(theta),
        link_(link),
        lags_(model.variance.lags()),
        variance_({model.variance.kind, model.variance.shocks, model.variance.variances, {}},
                  theta + model.first_variance(), *law) {
    start_variance(variance_, link.start_variance, model.variance.regressors.count > 0);
  }

  static int state_size(const GarchModel& model) {
    return 1 + model.variance.lags() + model.mean.ar;
  }
  const GarchModel& model() const { return model_; }

  void start(double* state) const {
    double sum = 0;
    for (int lag = lags_; !variance_.first_variance && lag-- > 0;) {
      state[1 + lag] = sum += variance_.early_steps[lag][0].value;
    }
    state[0] = variance_.first_variance.value_or(variance_.scale.variance_of(sum));
    state[1] = sum = 0;
    for (int lag = model_.mean.ar; lag > 0; --lag) {
      state[lags_ + lag] = sum += theta_[lag] * link_.mean_return;
    }
  }

  // `day` is the regressors' row.
  Opening open(std::size_t day, const double* state) const {
    double mean = theta_[0] + (model_.mean.ar > 0 ? state[1 + lags_] : 0), variance = state[0];
    mean += effect(model_.mean.regressors, model_.mean.first_regressor(), day);
    if (model_.variance.regressors.count > 0) {
      const int first = model_.first_variance() + model_.variance.first_regressor();
      variance = variance_.scale.variance_of(variance_.scale.state_of(variance) +
                                             effect(model_.variance.regressors, first, day));
    }
    return {mean, mean + state[1], variance};
  }

  // `shock` is the equilibrium return less its mean.
  void close(const Opening& day, double shock, double observed, bool passes_on,
             double* state) const {
    const double residual = link_.observed_drives ? observed - day.own_mean : shock;
    remember(day.own_mean, day.variance, residual, state);
    state[1] = passes_on ? day.mean + shock - observed : 0;
  }

  // Moves all but the leftover on by a day, whose driving return was `mean + residual`.
  void remember(double mean, double variance, double residual, double* state) const {
    const int ar = model_.mean.ar;
    for (int lag = 1; lag <= ar; ++lag) {
      state[lags_ + lag] =
          theta_[lag] * (mean + residual) + (lag < ar ? state[lags_ + lag + 1] : 0);
    }
    if (lags_ == 1) {
      state[0] = variance_.next_variance(residual, variance);
      return;
    }
    const double today = variance_.scale.state_of(variance);
    for (int lag = 0; lag < lags_; ++lag) {
      const double step =
          variance_.lag_step({1, &residual, &today, &variance}, lag + 1, lag)[0].value;
      const double sum = step + (lag + 1 < lags_ ? state[2 + lag] : 0);
      state[lag == 0 ? 0 : 1 + lag] = lag == 0 ? variance_.scale.variance_of(sum) : sum;
    }
  }

  const std::shared_ptr<const BaseLaw> law;

 private:
  double effect(const Regressors& regressors, int first, std::size_t day) const {
    double sum = 0;
    for (int k = 0; k < regressors.count; ++k) sum += theta_[first + k] * regressors.column(k)[day];
    return sum;
  }

  const GarchModel& model_;
  const double* theta_;
  LatentLink link_;
  int lags_;
  VarianceEquation variance_;
};

}  // namespace limitvol
