// Exact one-day forecasts of a GARCH model of observed returns.
#pragma once

#include <cstddef>

#include "model/daily/day_forecast.h"
#include "model/garch/garch_model.h"
#include "numeric/tasks.h"

namespace limitvol {

// A model with its parameters and its starting point.
struct GarchFilter {
  GarchModel model;
  const double* theta;
  Presample presample;
};

// Each forecast uses only the days before it. The last may be of the day after `seen`.
void forecast_garch(const GarchFilter& filter, const Observations& seen, const Targets& targets,
                    const RiskRequest& request, TaskRunner& runner);

}  // namespace limitvol
