// Where a recursion tends, from its expected step.
#pragma once

#include "model/garch/garch_model.h"

namespace limitvol {

// The share of a change in the state that lasts from one day to the next, with no limits.
double persistence(const VarianceEquation& equation);

// The expected change in the first state on a day of this law, with any other state at rest.
// `outside` is what the regressors add.
double drift(const VarianceEquation& equation, const LimitedLaw& law, double outside);

}  // namespace limitvol
