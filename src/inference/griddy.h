// The griddy Gibbs step (Ritter and Tanner 1992): a draw from one variable's density as
// interpolated on a grid. The grid closes in on the mass without looking at the current value, so a
// Metropolis test can remove the interpolation's error.
#pragma once

#include <functional>

#include "numeric/random.h"

namespace limitvol {

// Returns the new value, which is `current` if the draw is rejected. Where `log_density` is not
// finite the density is zero.
double griddy_step(const std::function<double(double)>& log_density, double lower, double upper,
                   double current, RandomStream& random);

}  // namespace limitvol
