// Exact one-day forecasts of the score-driven model.
#pragma once

#include <vector>

#include "market/return_unit.h"
#include "model/daily/day_forecast.h"
#include "model/vol/tracker.h"
#include "numeric/tasks.h"

namespace limitvol::vol {

struct History {
  const Day* days;
  std::size_t count;
  Morning next;  // that of the day after them, but for its limits
};

// Each forecast uses only the days before it. The last may be of the day after the history. The
// share is left at the last day that was forecast.
void forecast(Tracker& share, const History& history, ReturnUnit unit, const Targets& targets,
              const RiskRequest& request, TaskRunner& runner);

// Every day's law, from the days before it.
struct Track {
  Track(Tracker share, const std::vector<Day>& days);

  std::vector<Outlook> outlooks;
  Tracker last;
  // The days that have a range: their count, and the means of the states that they left.
  struct {
    double days = 0, slow = 0, range = 0, sign = 0;
  } usual;
};

}  // namespace limitvol::vol
