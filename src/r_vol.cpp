// limit_vol() for R. `series` comes from vol_series(), and `model` has `theta` and `log_size`.
#include <algorithm>

#include "model/vol/fit.h"
#include "model/vol/forecast.h"
#include "model/vol/simulation.h"
#include "r_forecast.h"
#include "r_lists.h"
#include "r_paths.h"
#include "r_tasks.h"

namespace limitvol::vol {
namespace {

using Rcpp::Named;

std::vector<Day> days_from_r(const Rcpp::List& series) {
  const auto column = [&](const char* name) { return numbers_in(series, name); };
  const double *observed = column("returns"), *from = column("from"), *to = column("to");
  const double *lower = column("lower"), *upper = column("upper"), *gap = column("gap");
  const double *high = column("high"), *low = column("low");
  const Rcpp::IntegerVector hits = series["hit"];
  std::vector<Day> days(hits.size());
  for (std::size_t t = 0; t < days.size(); ++t) {
    const int hit = hits.begin()[t];
    days[t] = {{gap[t], {lower[t], upper[t]}},
               observed[t],
               to[t] - from[t],
               hit < 0 ? -kInfinity : from[t],
               hit > 0 ? kInfinity : to[t],
               high != nullptr ? high[t] : kNotANumber,
               low != nullptr ? low[t] : kNotANumber,
               hit};
  }
  return days;
}

Theta theta_in(const Rcpp::List& list, const char* name) {
  Theta theta;
  std::copy_n(numbers_in(list, name), kParameters, theta.begin());
  return theta;
}

std::unique_ptr<const Filter> filter_from_r(const Rcpp::List& model) {
  return make_filter({theta_in(model, "theta"), Rcpp::as<double>(model["log_size"])});
}

Search search_from_r(const Rcpp::List& search) {
  return {Rcpp::as<std::vector<int>>(search["free"]),
          theta_in(search, "start"),
          theta_in(search, "mean"),
          theta_in(search, "precision"),
          {Rcpp::as<int>(search["max_iterations"]), Rcpp::as<double>(search["tolerance"]), true}};
}

// Calls work(simulation). Paths go on from the series, or else begin where it began.
template <class Work>
auto with_simulation(const Rcpp::List& model, const Rcpp::List& series, bool onward,
                     const Schedule& schedule, const Rcpp::List& days, Work work) {
  const auto filter = filter_from_r(model);
  const std::vector<Day> seen = days_from_r(series);
  const Track track(*filter, seen);
  return work(Simulation(*filter, RangeLaw(seen, track.outlooks, schedule.days()),
                         onward ? track.last : State(), schedule, numbers_in(days, "gap")));
}

}  // namespace
}  // namespace limitvol::vol

// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_parameters() {
  using namespace limitvol::vol;
  std::vector<std::string> names;
  std::vector<double> lower, upper;
  for (const Facts& facts : kFacts) {
    names.emplace_back(facts.name);
    lower.push_back(facts.bounds.lower);
    upper.push_back(facts.bounds.upper);
  }
  return Rcpp::List::create(Named("name") = names, Named("lower") = lower, Named("upper") = upper);
}

// For all parameters: their raw values, or else the values and slopes that raw ones stand for.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_link(const Rcpp::NumericVector& values, bool raw) {
  using namespace limitvol::vol;
  Rcpp::NumericVector raws(kParameters), natural(kParameters), slopes(kParameters);
  for (int k = 0; k < kParameters; ++k) {
    raws[k] = raw ? values[k] : to_raw(k, values[k]);
    natural[k] = from_raw(k, raws[k]).value;
    slopes[k] = from_raw(k, raws[k]).by<0>();
  }
  return Rcpp::List::create(Named("raw") = raws, Named("value") = natural, Named("slope") = slopes);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_fit(const Rcpp::List& series, const Rcpp::List& search,
                        const Rcpp::List& options) {
  using namespace limitvol;
  using namespace limitvol::vol;
  const std::vector<Day> days = days_from_r(series);
  const Search asked = search_from_r(search);
  Fit found;
  with_runner(options, [&](TaskRunner& runner) {
    found = fit(days.data(), days.size(), asked, asked.start, runner);
  });
  Vector products(kSlopes * kSlopes);
  Derivatives derivatives;
  derivatives.information = products.data();
  make_filter(found.model)->log_likelihood(days.data(), days.size(), derivatives);
  const Theta& theta = found.model.theta;
  return Rcpp::List::create(
      Named("theta") = Vector(theta.begin(), theta.end()), Named("log_size") = found.model.log_size,
      Named("value") = found.optimum.value,
      Named("outcome") = static_cast<int>(found.optimum.outcome),
      Named("iterations") = found.optimum.iterations, Named("gain") = found.optimum.gain,
      Named("bound") = found.bound, Named("memory") = derivatives.memory,
      Named("information") = raw_information(asked, theta, products.data()));
}

// Every day's law, and the log-likelihood.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_track(const Rcpp::List& model, const Rcpp::List& series) {
  using namespace limitvol::vol;
  const auto filter = filter_from_r(model);
  const std::vector<Day> days = days_from_r(series);
  const Track track(*filter, days);
  const Halves halves(filter->model.theta);
  std::vector<double> mean, sigma, scale;
  for (std::size_t t = 0; t < days.size(); ++t) {
    const auto moments = ScoreDay(halves, track.outlooks[t], days[t].morning, {}).moments();
    mean.push_back(moments[0]);
    sigma.push_back(moments[1]);
    scale.push_back(track.outlooks[t].scale);
  }
  return Rcpp::List::create(Named("mean") = mean, Named("sigma") = sigma, Named("scale") = scale,
                            Named("log_likelihood") = track.log_likelihood);
}

// A row for each day: its derivative by each parameter, and then its log-likelihood.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_vol_scores(const Rcpp::List& model, const Rcpp::List& series) {
  using namespace limitvol::vol;
  const std::vector<Day> days = days_from_r(series);
  Rcpp::NumericMatrix scores(static_cast<int>(days.size()), kParameters + 1);
  Derivatives derivatives;
  derivatives.scores = scores.begin();
  filter_from_r(model)->log_likelihood(days.data(), days.size(), derivatives);
  return scores;
}

// `days` are those from the position `first` on, counted from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_forecast(const Rcpp::List& model, const Rcpp::List& series, int first,
                             double next_gap, const Rcpp::List& days, const Rcpp::List& request,
                             const Rcpp::List& options) {
  using namespace limitvol;
  using namespace limitvol::vol;
  const std::vector<Day> seen = days_from_r(series);
  const auto filter = filter_from_r(model);
  const ReturnUnit unit = unit_from_r(series);
  ForecastSheet sheet(days, request);
  with_runner(options, [&](TaskRunner& runner) {
    forecast(*filter, {seen.data(), seen.size(), next_gap}, unit, sheet.targets(first),
             sheet.request, runner);
  });
  return sheet.to_r();
}

// Each of `plans` is a stretch's windows.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_backtest(const Rcpp::List& series, const Rcpp::List& search,
                             const Rcpp::List& plans, const Rcpp::List& days,
                             const Rcpp::List& request, const Rcpp::List& options) {
  using namespace limitvol;
  using namespace limitvol::vol;
  const std::vector<Day> seen = days_from_r(series);
  const double* returns = numbers_in(series, "returns");
  const Search asked = search_from_r(search);
  const ReturnUnit unit = unit_from_r(series);
  std::vector<Stretch> stretches;
  for (const Rcpp::IntegerMatrix windows : plans)
    stretches.push_back(stretch_from_r(windows, kParameters));
  ForecastSheet sheet(days, request);
  with_runner(options, [&](TaskRunner& runner) {
    backtest(seen, returns, asked, unit, stretches,
             sheet.targets(seen.size() - sheet.markets.size()), sheet.request, runner);
  });
  return backtest_to_r(sheet, stretches);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_vol_simulate(const Rcpp::List& model, const Rcpp::List& series, bool onward,
                             const Rcpp::List& days, const Rcpp::List& options) {
  using namespace limitvol;
  const Schedule schedule = schedule_from_r(days);
  return vol::with_simulation(model, series, onward, schedule, days,
                              [&](const vol::Simulation& simulation) {
                                return simulate_to_r(schedule, options, [&]() -> PathSource {
                                  return [&](int number, RandomStream& random, Path& path) {
                                    simulation.draw_path(random, path, schedule.ranks_of(number));
                                  };
                                });
                              });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_vol_runs(const Rcpp::List& model, const Rcpp::List& series,
                                  const Rcpp::List& days, int paths, const Rcpp::List& options) {
  using namespace limitvol;
  const Schedule schedule = schedule_from_r(days);
  return vol::with_simulation(
      model, series, true, schedule, days, [&](const vol::Simulation& simulation) {
        return runs_to_r(schedule, paths, options,
                         [&](int /*number*/, int side, RandomStream& random, double* chances) {
                           simulation.add_run_chances(side, random, chances);
                         });
      });
}
