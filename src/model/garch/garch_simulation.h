// Simulates a GARCH model day by day, rebuilding the limits and the grid from each simulated price.
#pragma once

#include <vector>

#include "model/daily/schedule.h"
#include "model/garch/garch_path.h"

namespace limitvol {

// A copy can draw in another thread.
class GarchSimulation {
 public:
  // Paths continue from `history`, which may be empty. The regressors cover it and the schedule.
  GarchSimulation(const GarchEquations& equations, const Observations& history,
                  const Schedule& schedule);

  void draw_path(RandomStream& random, Path& path, const double* ranks = nullptr);
  // For each day, the chance that it and all before it close at one limit: 0 for the lower.
  std::vector<double> run_chances(int side);

 private:
  double shifted(double x, const TradingDay& day, double sign = 1) const;

  const GarchEquations& equations_;
  const Schedule& schedule_;
  std::size_t known_;
  GarchPath recursions_;
};

}  // namespace limitvol
