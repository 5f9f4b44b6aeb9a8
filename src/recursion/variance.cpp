#include "recursion/variance.h"

#include <algorithm>
#include <cmath>

#include "numeric/arrays.h"
#include "recursion/news.h"

namespace limitvol {
namespace {

// Order (1, 1), by far the commonest, has loops of its own that keep the last state in a register.
template <class Shock>
class Recursion {
 public:
  explicit Recursion(const VarianceEquation& equation)
      : form_(equation.form),
        theta_(equation.parameters),
        inputs_(equation.inputs),
        presample_(Shock::kLogState ? std::log(inputs_.presample) : inputs_.presample),
        first_is_given_(equation.first_is_given) {}

  double state_at(std::size_t t, const double* residual, const double* state) const {
    if (t == 0 && first_is_given_) return presample_;
    double value = level(t);
    for (int i = 0; i < form_.shocks; ++i) value += news(t, i, residual, state).value;
    for (int j = 0; j < form_.variances; ++j) value += beta(j) * lagged(t, j, state, presample_);
    return value;
  }

  void forward(std::size_t days, const double* residual, double* state) const {
    if (!first_order() || form_.regressors.count > 0) {
      for (std::size_t t = 0; t < days; ++t) state[t] = state_at(t, residual, state);
      return;
    }
    const NewsWeights w = weights(0);
    const double omega = theta_[0], memory = beta(0);
    double last = state[0] = state_at(0, residual, state);
    for (std::size_t t = 1; t < days; ++t) {
      state[t] = last = (omega + Shock::of(w, residual[t - 1], last).value) + memory * last;
    }
  }

  VarianceInputs backward(std::size_t days, const double* residual, const double* state,
                          double* by_state, double* by_residual, double* by_theta) const {
    std::fill_n(by_theta, form_.size(), 0.0);
    VarianceInputs by_input;
    std::size_t left = days;
    if (first_order()) {
      by_input.mean_absolute =
          backward_first_order(days, residual, state, by_state, by_residual, by_theta);
      left = 1;
    }
    for (std::size_t t = left; t-- > 0;) {
      if (t == 0 && first_is_given_) by_state[t] = 0;
      const double pull = by_state[t];
      const auto earlier = [&](int lag) -> double& {
        return reaches(t, lag) ? by_state[t - 1 - lag] : by_input.presample;
      };
      for (int i = 0; i < form_.shocks; ++i) {
        const News shock = news(t, i, residual, state);
        by_theta[1 + i] += pull * shock.by_alpha;
        if (form_.gammas() > 0) by_theta[form_.first_gamma() + i] += pull * shock.by_gamma;
        if (reaches(t, i)) by_residual[t - 1 - i] += pull * shock.by_residual;
        earlier(i) += pull * shock.by_state;
        by_input.mean_absolute += pull * shock.by_mean_absolute;
      }
      for (int j = 0; j < form_.variances; ++j) {
        by_theta[form_.first_beta() + j] += pull * lagged(t, j, state, presample_);
        earlier(j) += pull * beta(j);
      }
    }
    by_theta[0] = total(by_state, days);
    for (int k = 0; k < form_.regressors.count; ++k) {
      by_theta[form_.first_regressor() + k] = dot(by_state, form_.regressors.column(k), days);
    }
    if (Shock::kLogState) by_input.presample /= inputs_.presample;
    return by_input;
  }

  void tangent(std::size_t days, const double* residual, const double* state, int index,
               const double* residual_change, VarianceInputs moved, double* change) const {
    if (Shock::kLogState) moved.presample /= inputs_.presample;
    const double* regressor = index >= form_.first_regressor()
                                  ? form_.regressors.column(index - form_.first_regressor())
                                  : nullptr;
    for (std::size_t t = 0; t < days; ++t) {
      double value = regressor != nullptr ? regressor[t] : index == 0;
      for (int i = 0; i < form_.shocks; ++i) {
        const News shock = news(t, i, residual, state);
        if (index == 1 + i) value += shock.by_alpha;
        if (index == form_.first_gamma() + i && regressor == nullptr) value += shock.by_gamma;
        if (residual_change != nullptr)
          value += shock.by_residual * lagged(t, i, residual_change, 0);
        if (Shock::kLogState) value += shock.by_mean_absolute * moved.mean_absolute;
        if (Shock::kReadsState || !reaches(t, i)) {
          value += shock.by_state * lagged(t, i, change, moved.presample);
        }
      }
      for (int j = 0; j < form_.variances; ++j) {
        if (index == form_.first_beta() + j) value += lagged(t, j, state, presample_);
        value += beta(j) * lagged(t, j, change, moved.presample);
      }
      change[t] = t == 0 && first_is_given_ ? 0 : value;
    }
  }

 private:
  // Handles every day but the first. Returns the derivative by E|z|.
  double backward_first_order(std::size_t days, const double* residual, const double* state,
                              double* by_state, double* by_residual, double* by_theta) const {
    const NewsWeights w = weights(0);
    const double memory = beta(0);
    double by_alpha = 0, by_beta = 0, by_gamma = 0, by_mean_absolute = 0;
    double pull = by_state[days - 1];
    for (std::size_t t = days - 1; t-- > 0;) {
      const News shock = Shock::of(w, residual[t], state[t]);
      by_alpha += pull * shock.by_alpha;
      by_beta += pull * state[t];
      by_gamma += pull * shock.by_gamma;
      if (Shock::kLogState) by_mean_absolute += pull * shock.by_mean_absolute;
      by_residual[t] += pull * shock.by_residual;
      pull = by_state[t] + pull * (Shock::kReadsState ? memory + shock.by_state : memory);
      by_state[t] = pull;
    }
    by_theta[1] = by_alpha;
    by_theta[2] = by_beta;
    if (form_.gammas() > 0) by_theta[3] = by_gamma;
    return by_mean_absolute;
  }

  // Lags count from 0, which is the day before.
  static bool reaches(std::size_t t, int lag) { return t > static_cast<std::size_t>(lag); }
  static double lagged(std::size_t t, int lag, const double* series, double before) {
    return reaches(t, lag) ? series[t - 1 - lag] : before;
  }

  bool first_order() const { return form_.shocks == 1 && form_.variances == 1; }
  double beta(int lag) const { return theta_[form_.first_beta() + lag]; }

  NewsWeights weights(int lag) const {
    return {theta_[1 + lag], form_.gammas() > 0 ? theta_[form_.first_gamma() + lag] : 0,
            inputs_.mean_absolute};
  }

  News news(std::size_t t, int lag, const double* residual, const double* state) const {
    return reaches(t, lag) ? Shock::of(weights(lag), residual[t - 1 - lag], state[t - 1 - lag])
                           : Shock::expected(weights(lag), presample_);
  }

  double level(std::size_t t) const {
    double value = theta_[0];
    for (int k = 0; k < form_.regressors.count; ++k) {
      value += theta_[form_.first_regressor() + k] * form_.regressors.column(k)[t];
    }
    return value;
  }

  VarianceForm form_;
  const double* theta_;
  VarianceInputs inputs_;
  double presample_;
  bool first_is_given_;
};

template <class Work>
auto with_recursion(const VarianceEquation& equation, Work work) {
  switch (equation.form.kind) {
    case VarianceKind::kGjr:
      return work(Recursion<GjrNews>(equation));
    case VarianceKind::kEgarch:
      return work(Recursion<EgarchNews>(equation));
    case VarianceKind::kNgarch:
      return work(Recursion<NgarchNews>(equation));
    default:
      return work(Recursion<GarchNews>(equation));
  }
}

// Turns a derivative by the variance into one by its log, or a change of the log into its own.
void times_variance(const VarianceForm& form, std::size_t days, const double* variance, double* x) {
  if (form.kind != VarianceKind::kEgarch) return;
  for (std::size_t t = 0; t < days; ++t) x[t] *= variance[t];
}

}  // namespace

double VarianceEquation::state_at(std::size_t t, const double* residual,
                                  const double* state) const {
  return with_recursion(*this, [&](auto rule) { return rule.state_at(t, residual, state); });
}

double VarianceEquation::variance_of(double state) const {
  return form.kind == VarianceKind::kEgarch ? std::exp(state) : state;
}

void VarianceEquation::forward(std::size_t days, const double* residual, double* state,
                               double* variance) const {
  with_recursion(*this, [&](auto rule) { rule.forward(days, residual, state); });
  if (variance == state) return;
  for (std::size_t t = 0; t < days; ++t) variance[t] = variance_of(state[t]);
}

VarianceInputs VarianceEquation::backward(std::size_t days, const double* residual,
                                          const double* state, const double* variance,
                                          double* by_variance, double* by_residual,
                                          double* by_parameter) const {
  times_variance(form, days, variance, by_variance);
  return with_recursion(*this, [&](auto rule) {
    return rule.backward(days, residual, state, by_variance, by_residual, by_parameter);
  });
}

void VarianceEquation::tangent(std::size_t days, const double* residual, const double* state,
                               const double* variance, int index, const double* residual_change,
                               VarianceInputs input_change, double* change) const {
  with_recursion(*this, [&](auto rule) {
    rule.tangent(days, residual, state, index, residual_change, input_change, change);
  });
  times_variance(form, days, variance, change);
}

}  // namespace limitvol
