// A GARCH model of observed returns: its parts, and where their parameters lie in one vector.
#pragma once

#include <cstddef>
#include <initializer_list>

#include "law/limits/limited_law.h"
#include "market/return_unit.h"
#include "recursion/mean.h"
#include "recursion/variance.h"

namespace limitvol {

// Parameters come in the order: mean, variance, law, two rates, two slopes, and the spillover
// into the mean and into the variance. Each pair is (lower, upper).
struct GarchModel {
  MeanForm mean;
  VarianceForm variance;
  std::size_t law = 0;  // its number in the table
  Treatment treatment = Treatment::kNone;
  bool polynomial = false;
  bool spillover = false;
  bool shift = false;  // Amilon's H, the last parameter: every cell moves by this much in price
  ReturnUnit unit;
  std::array<double, 2> slope_limits{};  // as in Clusters

  const LawFacts& law_facts() const { return law_table()[law]; }
  bool clustered() const { return treatment == Treatment::kClustered; }
  int first_variance() const { return mean.size(); }
  int first_law() const { return mean.size() + variance.size(); }
  int law_size() const { return static_cast<int>(law_facts().parameters.size()); }
  int first_rate() const { return first_law() + law_size(); }
  int first_slope() const { return first_rate() + 2; }
  int first_spillover() const { return first_rate() + (clustered() ? 4 : 0); }
  int shift_index() const { return first_spillover() + (spillover ? 4 : 0); }
  int size() const { return shift_index() + (shift ? 1 : 0); }

  // The same model for the days from `first` on.
  GarchModel from_day(std::size_t first) const {
    GarchModel later = *this;
    for (Regressors* regressors : {&later.mean.regressors, &later.variance.regressors}) {
      if (regressors->count > 0) regressors->values += first;
    }
    return later;
  }
};

// What is known of each day. LawInput explains all but `returns`, which drive the recursions.
struct Observations {
  std::size_t days = 0;
  const double* returns = nullptr;
  const double* from = nullptr;
  const double* to = nullptr;
  const double* floor = nullptr;
  const double* ceiling = nullptr;
  const double* reference = nullptr;  // prices, needed only with a shift

  Observations between(std::size_t begin, std::size_t end) const {
    const auto moved = [&](const double* x) { return x == nullptr ? x : x + begin; };
    return {end - begin,  moved(returns), moved(from),     moved(to),
            moved(floor), moved(ceiling), moved(reference)};
  }
};

// What the equations take to stand before the first day.
struct Presample {
  double mean_return = 0;
  VarianceStart variance{};
};

// The model at one parameter vector, which must outlive it.
struct GarchEquations {
  GarchEquations(const GarchModel& model, const double* theta, double presample_return)
      : law(make_law(model.law, theta + model.first_law())),
        treatment(model.treatment),
        mean{model.mean, theta, presample_return},
        variance(model.variance, theta + model.first_variance(), *law),
        spillover(model.spillover ? theta + model.first_spillover() : nullptr),
        shift(model.shift ? theta[model.shift_index()] : 0) {
    const double* pairs = theta + model.first_rate();
    if (model.clustered())
      clusters = {{pairs[0], pairs[1]}, {pairs[2], pairs[3]}, model.polynomial, model.slope_limits};
  }
  GarchEquations(const GarchModel& model, const double* theta, const Presample& presample)
      : GarchEquations(model, theta, presample.mean_return) {
    variance.start_from(presample.variance);
  }

  std::shared_ptr<const BaseLaw> law;
  Treatment treatment;
  Clusters clusters;
  MeanEquation mean;
  VarianceEquation variance;
  const double* spillover;
  double shift;
};

}  // namespace limitvol
