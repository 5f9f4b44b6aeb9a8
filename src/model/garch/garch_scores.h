// Each day's derivatives through the mean and variance equations, carried forward day by day.
#pragma once

#include <vector>

#include "model/garch/garch_model.h"

namespace limitvol {

// A filtered series, with the law's derivatives on each day.
struct ScoredDays {
  VariancePath path;
  const double *returns, *by_mean, *by_variance;
};

// The derivatives of each part of a VarianceStart by each parameter.
using StartSlopes = std::array<std::vector<double>, kStartSize>;

// `scores` has a column for each parameter.
void add_recursion_scores(const GarchModel& model, const GarchEquations& equations,
                          const ScoredDays& days, const StartSlopes& presample_slopes,
                          double* scores);

}  // namespace limitvol
