#include "model/garch/long_run.h"

#include <cmath>
#include <complex>

namespace limitvol {

static_assert(kMostStates == 2);

// The largest root of the expected step's slopes.
double persistence(const VarianceEquation& equation) {
  const StepJets step = equation.expected_step(equation.law_moments(), {1, 1});
  const auto slope = [&](int row, int column) { return step[row].slope[kStateSlot + column]; };
  if (!std::isfinite(step[0].value)) return kInfinity;
  if (equation.form.states == 1) return slope(0, 0);
  const double middle = (slope(0, 0) + slope(1, 1)) / 2, gap = (slope(0, 0) - slope(1, 1)) / 2;
  return std::abs(std::abs(middle) +
                  std::sqrt(std::complex(gap * gap + slope(0, 1) * slope(1, 0))));
}

double drift(const VarianceEquation& equation, const LimitedLaw& law, double outside) {
  const ShockMoments moments{
      [&](int side, double power) { return law.partial_moment(side, power); },
      law.partial_moment(1, 1) - law.partial_moment(0, 1),
      law.partial_moment(1, 2) + law.partial_moment(0, 2)};
  const double state = equation.scale.state_of(law.sigma() * law.sigma());
  const StepJets step = equation.expected_step(moments, {state, state});
  const double change = step[0].value + outside - state;
  if (equation.form.states == 1) return change;
  const double to_rest = (step[1].value + outside - state) / (1 - step[1].slope[kStateSlot + 1]);
  return change + step[0].slope[kStateSlot + 1] * to_rest;
}

}  // namespace limitvol
