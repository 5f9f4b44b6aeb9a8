// The parametric bootstrap: simulates from a fit and fits again, each draw a task with its own
// random stream.
#pragma once

#include <cstdint>
#include <functional>

#include "model/garch/garch_fit.h"
#include "model/garch/garch_simulation.h"

namespace limitvol {

// The fit to simulate from. Its parameters are the first of the search's starts, and the schedule
// gives every day's reference price.
struct BootstrapSource {
  GarchModel model;
  GarchSearch search;
  Schedule schedule;
  Presample presample;
};

// Gets the draw's number, its likelihood and its fit. It runs in a worker thread.
using BootstrapVisit = std::function<void(std::size_t, GarchLikelihood&, const GarchFit&)>;

// A draw that cannot be simulated, or whose fit does not converge, is not visited.
void bootstrap(const BootstrapSource& source, std::size_t draws, std::uint64_t seed,
               TaskRunner& runner, const BootstrapVisit& visit);

}  // namespace limitvol
