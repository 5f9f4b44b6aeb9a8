// Simulation, forecasts and backtests of the GARCH models of observed returns.
#include <algorithm>

#include "model/garch/garch_backtest.h"
#include "model/garch/garch_forecast.h"
#include "model/garch/garch_simulation.h"
#include "r_forecast.h"
#include "r_garch.h"
#include "r_paths.h"
#include "r_tasks.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List core_garch_simulate(const Rcpp::List& model, const Rcpp::NumericVector& theta,
                               const Rcpp::NumericVector& presample, const Rcpp::List& history,
                               const Rcpp::List& days, const Rcpp::List& options) {
  using namespace limitvol;
  const Schedule schedule = schedule_from_r(days);
  const GarchEquations equations(garch_model_from_r(model), theta.begin(),
                                 presample_from_r(presample));
  GarchSimulation simulation(equations, observations_from_r(history), schedule);
  return simulate_to_r(schedule, options, [&]() -> PathSource {
    return [&, own = simulation](int number, RandomStream& random, Path& path) mutable {
      own.draw_path(random, path, schedule.ranks_of(number));
    };
  });
}

// A row for each day and a column for each limit.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_garch_runs(const Rcpp::List& model, const Rcpp::NumericVector& theta,
                                    const Rcpp::NumericVector& presample, const Rcpp::List& history,
                                    const Rcpp::List& days) {
  using namespace limitvol;
  const Schedule schedule = schedule_from_r(days);
  const GarchEquations equations(garch_model_from_r(model), theta.begin(),
                                 presample_from_r(presample));
  GarchSimulation simulation(equations, observations_from_r(history), schedule);
  Rcpp::NumericMatrix runs(static_cast<int>(schedule.days()), 2);
  for (int side = 0; side < 2; ++side) {
    const std::vector<double> chances = simulation.run_chances(side);
    std::copy(chances.begin(), chances.end(), &runs(0, side));
  }
  return runs;
}

// `days` are those from the position `first` on, counted from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_garch_forecast(const Rcpp::List& model, const Rcpp::NumericVector& theta,
                               const Rcpp::NumericVector& presample, const Rcpp::List& seen,
                               int first, const Rcpp::List& days, const Rcpp::List& request,
                               const Rcpp::List& options) {
  using namespace limitvol;
  ForecastSheet sheet(days, request);
  with_runner(options, [&](TaskRunner& runner) {
    forecast_garch({garch_model_from_r(model), theta.begin(), presample_from_r(presample)},
                   observations_from_r(seen), sheet.targets(first), sheet.request, runner);
  });
  return sheet.to_r();
}

// Each of `plans` has a parameter `table` and its `windows`.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_garch_backtest(const Rcpp::List& model, const Rcpp::List& seen,
                               const Rcpp::List& plans, const Rcpp::List& control,
                               const Rcpp::List& days, const Rcpp::List& request,
                               const Rcpp::List& options) {
  using namespace limitvol;
  const GarchModel garch = garch_model_from_r(model);
  const Observations observed = observations_from_r(seen);
  std::vector<GarchSearch> searches;
  std::vector<Stretch> stretches;
  for (const Rcpp::List plan : plans) {
    searches.push_back(search_from_r(garch, plan["table"], control));
    stretches.push_back(stretch_from_r(plan["windows"], garch.size()));
  }
  ForecastSheet sheet(days, request);
  with_runner(options, [&](TaskRunner& runner) {
    backtest_garch(garch, observed, searches, stretches,
                   sheet.targets(observed.days - sheet.markets.size()), sheet.request, runner);
  });
  return backtest_to_r(sheet, stretches);
}
