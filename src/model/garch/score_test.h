// Amilon's score test of a model driven by observed returns against one driven by latent returns.
#pragma once

#include <vector>

#include "model/garch/garch_likelihood.h"

namespace limitvol {

struct ScoreTestDesign {
  std::vector<int> mean_lags, variance_lags;  // rising
  bool adjusted;                              // otherwise the statistic is his (24), as printed
  std::vector<int> estimated;  // the parameters whose scores the adjustment projects out
};

struct ScoreStatistic {
  double value = 0;
  int degrees = 0;  // collinear scores do not count
};

// For the recursions that declare that it holds.
ScoreStatistic score_test(GarchLikelihood& likelihood, const double* theta,
                          const ScoreTestDesign& design);

}  // namespace limitvol
