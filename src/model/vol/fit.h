// The posterior mode of the score-driven model, and its backtest.
#pragma once

#include <vector>

#include "inference/optimiser.h"
#include "market/return_unit.h"
#include "model/daily/windows.h"
#include "model/vol/terms.h"

namespace limitvol::vol {

// Independent normal priors on the raw values; a precision of zero is none.
struct Search {
  std::vector<int> free;
  Theta start;  // with the fixed values in place
  Theta prior_mean, prior_precision;
  Effort effort;
};

struct Fit {
  Model model;
  Optimum optimum;         // in the free parameters' raw values
  std::vector<int> bound;  // -1 on the lower bound, 1 on the upper, or 0
};

Fit fit(const Day* days, std::size_t count, const Search& search, const Theta& start,
        TaskRunner& runner);

// Of the free parameters' raw values, from the filter's own.
Vector raw_information(const Search& search, const Theta& theta, const double* information);

void backtest(const std::vector<Day>& days, const double* returns, const Search& search,
              const Terms& terms, ReturnUnit unit, std::vector<Stretch>& stretches,
              const Targets& targets, const RiskRequest& request, TaskRunner& runner);

}  // namespace limitvol::vol
