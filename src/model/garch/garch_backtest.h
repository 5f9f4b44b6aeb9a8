// A backtest of a GARCH model of observed returns.
#pragma once

#include <vector>

#include "model/daily/windows.h"
#include "model/garch/garch_fit.h"

namespace limitvol {

// Each stretch has a search, made from its first window alone. `targets` covers every window's
// forecasts. Fills in those, and each window's estimates.
void backtest_garch(const GarchModel& model, const Observations& seen,
                    const std::vector<GarchSearch>& searches, std::vector<Stretch>& stretches,
                    const Targets& targets, const RiskRequest& request, TaskRunner& runner);

}  // namespace limitvol
