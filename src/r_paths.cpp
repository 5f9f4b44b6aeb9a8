#include "r_paths.h"

#include <map>
#include <string>

#include "model/daily/paths.h"
#include "r_forecast.h"
#include "r_lists.h"
#include "r_tasks.h"

namespace limitvol {
namespace {

std::vector<double> column(const std::vector<SampleRisk>& risks, double SampleRisk::*measure) {
  std::vector<double> values;
  values.reserve(risks.size());
  for (const SampleRisk& risk : risks) values.push_back(risk.*measure);
  return values;
}

}  // namespace

Schedule schedule_from_r(const Rcpp::List& days) {
  Schedule schedule;
  schedule.rules = rules_in(days);
  const Rcpp::IntegerVector period_of_day = days["period"];
  const Rcpp::NumericVector lower = days["lower"], upper = days["upper"];
  for (R_xlen_t day = 0; day < period_of_day.size(); ++day) {
    schedule.rule_of_day.push_back(period_of_day[day] - 1);
    schedule.given_limits.push_back({lower[day], upper[day]});
  }
  schedule.on_grid = Rcpp::as<bool>(days["on_grid"]);
  schedule.references = Rcpp::as<std::vector<double>>(days["reference"]);
  schedule.unit = unit_from_r(days);
  if (days.containsElementNamed("ranks")) schedule.ranks = numbers_in(days, "ranks");
  schedule.in_step = days.containsElementNamed("in_step");
  return schedule;
}

Rcpp::List simulate_to_r(const Schedule& schedule, const Rcpp::List& options,
                         const std::function<PathSource()>& make_source) {
  const std::map<std::string, double SimulatedDay::*> fields{
      {"values", &SimulatedDay::observed}, {"price", &SimulatedDay::price},
      {"sigma", &SimulatedDay::sigma},     {"leftover", &SimulatedDay::leftover},
      {"high", &SimulatedDay::high},       {"low", &SimulatedDay::low}};
  const int days = static_cast<int>(schedule.days()), paths = Rcpp::as<int>(options["paths"]);
  Rcpp::List result;
  int* hits = nullptr;
  std::vector<std::pair<double SimulatedDay::*, double*>> numbers;
  std::vector<std::string> names = Rcpp::as<std::vector<std::string>>(options["keep"]);
  names.emplace_back("values");
  for (const std::string& name : names) {
    const Rcpp::RObject matrix = Rf_allocMatrix(name == "hit" ? INTSXP : REALSXP, days, paths);
    result[name] = matrix;
    if (name == "hit") {
      hits = INTEGER(matrix);
    } else {
      numbers.emplace_back(fields.at(name), REAL(matrix));
    }
  }
  const auto keep = [&](int number, const Path& path) {
    std::size_t at = number * path.size();
    for (const SimulatedDay& day : path) {
      if (hits != nullptr) hits[at] = day.hit;
      for (const auto& [field, values] : numbers) values[at] = day.*field;
      ++at;
    }
  };
  const PathRequest request{schedule.days(), paths, seed_from_r(options), keep};
  PathMeans means(0);
  with_runner(options,
              [&](TaskRunner& runner) { means = draw_paths(request, make_source, runner); });
  result["mean"] = means.mean;
  result["variance"] = means.variance;
  result["p_limit_down"] = means.down;
  result["p_limit_up"] = means.up;
  result["whole"] = means.whole;
  return result;
}

Rcpp::NumericMatrix runs_to_r(const Schedule& schedule, int paths, const Rcpp::List& options,
                              const RunSource& add_run) {
  Rcpp::NumericMatrix runs(static_cast<int>(schedule.days()), 2);
  double* chances = runs.begin();
  const std::uint64_t seed = seed_from_r(options);
  with_runner(options, [&](TaskRunner& runner) {
    runner.run(2, [&](std::size_t side) {
      RandomStream random(seed, side);
      for (int path = 0; path < paths; ++path) {
        add_run(path, static_cast<int>(side), random, chances + side * schedule.days());
        runner.advance(1.0 / paths);
      }
    });
  });
  for (double& chance : runs) chance /= paths;
  return runs;
}

}  // namespace limitvol

// `returns` has a row for each day and a column for each path.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_path_risks(const Rcpp::NumericMatrix& returns, const Rcpp::List& unit,
                           const Rcpp::List& request, const std::vector<double>& fan,
                           const Rcpp::List& options) {
  using namespace limitvol;
  const RiskRequest asked = request_from_r(request);
  const ReturnUnit own = unit_from_r(unit);
  PathRisks risks;
  with_runner(options, [&](TaskRunner& runner) {
    risks = path_risks(returns.begin(), returns.nrow(), returns.ncol(), own, asked, fan, runner);
  });
  using Rcpp::Named;
  return Rcpp::List::create(Named("var") = column(risks.daily, &SampleRisk::var),
                            Named("es") = column(risks.daily, &SampleRisk::es),
                            Named("cum_var") = column(risks.cumulative, &SampleRisk::var),
                            Named("cum_es") = column(risks.cumulative, &SampleRisk::es),
                            Named("cum_breach") = column(risks.cumulative, &SampleRisk::breach),
                            Named("fan") = risks.fan, Named("totals") = risks.totals);
}

// Each row of `values` is a sample.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_sample_risks(const Rcpp::NumericMatrix& values, const Rcpp::List& request,
                             const Rcpp::List& options) {
  using namespace limitvol;
  const RiskRequest asked = request_from_r(request);
  const double* numbers = values.begin();
  const std::size_t samples = values.nrow(), size = values.ncol();
  std::vector<SampleRisk> risks;
  with_runner(options, [&](TaskRunner& runner) {
    risks = sample_risks(numbers, samples, size, asked, runner);
  });
  using Rcpp::Named;
  return Rcpp::List::create(Named("var") = column(risks, &SampleRisk::var),
                            Named("es") = column(risks, &SampleRisk::es),
                            Named("var_se") = column(risks, &SampleRisk::var_error),
                            Named("es_se") = column(risks, &SampleRisk::es_error),
                            Named("breach") = column(risks, &SampleRisk::breach));
}

// `wanted` has a row for each of the schedule's first days, and a column for each path.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_settle_days(const Rcpp::List& days, const Rcpp::NumericMatrix& wanted,
                            bool limited) {
  using namespace limitvol;
  const Schedule schedule = schedule_from_r(days);
  Rcpp::NumericMatrix values(wanted.nrow(), wanted.ncol()), price(wanted.nrow(), wanted.ncol());
  Rcpp::IntegerMatrix hit(wanted.nrow(), wanted.ncol());
  Path path(wanted.nrow());
  for (int number = 0; number < wanted.ncol(); ++number) {
    for (int t = 0; t < wanted.nrow(); ++t) {
      schedule.day(t, schedule.reference(t, path), limited).settle(wanted(t, number), path[t]);
      values(t, number) = path[t].observed;
      price(t, number) = path[t].price;
      hit(t, number) = path[t].hit;
    }
  }
  using Rcpp::Named;
  return Rcpp::List::create(Named("values") = values, Named("price") = price, Named("hit") = hit);
}
