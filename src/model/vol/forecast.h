// Exact one-day forecasts of the score-driven model.
#pragma once

#include <vector>

#include "market/return_unit.h"
#include "model/daily/day_forecast.h"
#include "model/vol/model.h"
#include "numeric/tasks.h"

namespace limitvol::vol {

struct History {
  const Day* days;
  std::size_t count;
  double next_gap;  // that of the day after them
};

// Each forecast uses only the days before it. The last may be of the day after the history.
void forecast(const Filter& filter, const History& history, ReturnUnit unit, const Targets& targets,
              const RiskRequest& request, TaskRunner& runner);

// Every day's law, from the days before it.
struct Track {
  Track(const Filter& filter, const std::vector<Day>& days);

  std::vector<Outlook> outlooks;
  State last;
  double log_likelihood = 0;
};

}  // namespace limitvol::vol
