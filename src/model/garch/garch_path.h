// The recursions a day at a time, for simulation, for a mean that reads the variance, and for Lin's
// spillover, where tomorrow's mean and variance depend on today's law.
#pragma once

#include <vector>

#include "model/garch/garch_model.h"

namespace limitvol {

class GarchPath {
 public:
  GarchPath(const GarchEquations& equations, std::size_t days)
      : equations_(equations),
        returns_(days),
        residual_(days),
        state_(days * equations.variance.form.states),
        spills_(days + 1) {}

  // Works out day t's mean and variance. The days before it must be recorded.
  void open(std::size_t t);
  double mean() const { return mean_; }
  double variance() const { return variance_; }
  const std::vector<double>& residuals() const { return residual_; }
  const std::vector<double>& states() const { return state_; }
  LimitedLaw law(double floor, double ceiling) const;

  // Records the open day's return, with no spillover.
  void record(double observed);
  // Then maps it to the latent return of the same probability, and carries their difference into
  // tomorrow if that lies beyond a limit. Returns which: -1, 1 or 0. A `side` of -1 or 1 is taken
  // as known.
  int spill(double floor, double ceiling, int side = 0);
  // Both steps, for the open day of `seen`.
  void observe(const Observations& seen);

 private:
  struct Spill {
    double mean = 0, state = 0;
  };

  const GarchEquations& equations_;
  std::vector<double> returns_, residual_, state_;
  std::vector<Spill> spills_;
  std::size_t day_ = 0;
  double mean_ = 0, variance_ = 0;
};

}  // namespace limitvol
