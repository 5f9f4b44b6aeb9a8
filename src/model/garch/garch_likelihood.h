// The log-likelihood in three passes: the recursions forward, the law, and the adjoints backward.
#pragma once

#include <vector>

#include "model/garch/garch_model.h"

namespace limitvol {

class GarchLikelihood {
 public:
  GarchLikelihood(const GarchModel& model, const Observations& seen);

  double value(const double* theta);
  double evaluate(const double* theta, double* gradient);

  // Writes each day's log-likelihood, and its derivatives with a column for each parameter.
  void score(const double* theta, double* log_likelihood, double* scores);

  // With spillover: settles which days spill over at these parameters, and gives the likelihood
  // there. The other functions keep those days, of which there are none at first.
  double find_spill_days(const double* theta);

  const GarchModel& model() const { return model_; }
  std::size_t days() const { return seen_.days; }
  const Presample& presample_at(const double* theta) {
    filter(theta);
    return presample_;
  }

  // As of the last parameters used.
  const std::vector<double>& mean() const { return mean_; }
  const std::vector<double>& variance() const { return variance_; }
  Observations shifted() const;
  // The law's derivatives, as of the last call of score().
  const std::vector<double>& by_mean() const { return by_mean_; }
  const std::vector<double>& by_variance() const { return by_variance_; }
  const Presample& presample() const { return presample_; }

 private:
  using DailyTerms = std::array<double*, kLawTerms>;

  void filter(const double* theta);
  void forward(GarchEquations& equations);
  void walk(const GarchEquations& equations, bool find_days);
  void backward(const GarchEquations& equations, double* gradient);
  void pull_presample(const GarchEquations& equations, const VarianceStart& weights,
                      double* gradient) const;
  LawSums apply_law(const GarchEquations& equations, const DailyTerms& daily);
  void differentiate_spillover(const double* theta, double* gradient, double* scores);
  void shift_cells(double amount);
  double differentiate_shift(const GarchEquations& equations, double* scores);
  double* state() { return state_.empty() ? variance_.data() : state_.data(); }
  VariancePath path() { return {days(), residual_.data(), state(), variance_.data()}; }

  GarchModel model_;
  Observations seen_;
  Presample presample_;
  std::vector<double> mean_, residual_, variance_, state_, by_mean_, by_variance_;
  std::vector<double> plain_residual_;  // without the volatility, if the mean has it
  std::array<std::vector<double>, 4> shifted_edges_;
  std::vector<int> spill_sides_;  // empty until find_spill_days()
};

}  // namespace limitvol
