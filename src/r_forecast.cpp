#include "r_forecast.h"

#include "r_price_rule.h"
#include "r_tasks.h"

namespace limitvol {
namespace {

std::vector<PriceRule> rules_in(const Rcpp::List& days) {
  std::vector<PriceRule> rules;
  const Rcpp::List periods = days["periods"];
  for (SEXP period : periods) rules.push_back(price_rule_from_r(period));
  return rules;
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
  return schedule;
}

Rcpp::List simulate_to_r(const Schedule& schedule, int paths, bool with_leftover,
                         const Rcpp::List& options, const PathSource& draw_path) {
  const int length = static_cast<int>(schedule.days());
  Rcpp::NumericMatrix mean(length, paths), sigma(length, paths), observed(length, paths),
      price(length, paths), leftover(length, with_leftover ? paths : 0);
  Rcpp::IntegerMatrix hit(length, paths);
  const std::uint64_t seed = seed_from_r(options);
  with_runner(options, [&](TaskRunner& runner) {
    R_xlen_t at = 0;
    for (int path = 0; path < paths; ++path) {
      RandomStream random(seed, path);
      for (const SimulatedDay& day : draw_path(path, random)) {
        mean[at] = day.mean;
        sigma[at] = day.sigma;
        observed[at] = day.observed;
        price[at] = day.price;
        if (with_leftover) leftover[at] = day.leftover;
        hit[at++] = day.hit;
      }
      runner.advance(1.0 / paths);
    }
  });
  using Rcpp::Named;
  return Rcpp::List::create(Named("mean") = mean, Named("sigma") = sigma,
                            Named("return") = observed, Named("price") = price, Named("hit") = hit,
                            Named("leftover") = leftover);
}

ForecastSheet::ForecastSheet(const Rcpp::List& days, const Rcpp::List& asked)
    : request{Rcpp::as<std::vector<double>>(asked["level"]), Rcpp::as<bool>(asked["lower_tail"])},
      rules_(rules_in(days)) {
  const Rcpp::IntegerVector period = days["period"];
  const Rcpp::NumericVector reference = days["reference"], dividend = days["dividend"];
  const Rcpp::NumericMatrix price = days["price"], inner = days["inner"], outer = days["outer"];
  const bool on_grid = Rcpp::as<bool>(days["on_grid"]);
  for (int i = 0; i < inner.nrow(); ++i) {
    markets.push_back({on_grid ? &rules_[period[i] - 1] : nullptr,
                       reference[i],
                       dividend[i],
                       {price(i, 0), price(i, 1)},
                       {inner(i, 0), inner(i, 1)},
                       {outer(i, 0), outer(i, 1)}});
  }
  forecasts.resize(markets.size());
}

Rcpp::List ForecastSheet::to_r() const {
  using Values = std::vector<double>;
  Values mean, sigma, down, up, log_score, under, up_to, var, es, breach;
  for (const DayForecast& day : forecasts) {
    mean.push_back(day.mean);
    sigma.push_back(day.sigma);
    down.push_back(day.limit_chance[0]);
    up.push_back(day.limit_chance[1]);
    log_score.push_back(day.log_score);
    under.push_back(day.rank[0]);
    up_to.push_back(day.rank[1]);
    for (std::size_t k = 0; k < request.levels.size(); ++k) {
      const TailRisk risk = day.risks.empty() ? TailRisk() : day.risks[k];
      var.push_back(risk.var);
      es.push_back(risk.es);
      breach.push_back(risk.breach);
    }
  }
  using Rcpp::Named;
  return Rcpp::List::create(
      Named("mean") = mean, Named("sigma") = sigma, Named("p_limit_down") = down,
      Named("p_limit_up") = up, Named("log_score") = log_score, Named("under") = under,
      Named("up_to") = up_to, Named("var") = var, Named("es") = es, Named("p_violation") = breach);
}

}  // namespace limitvol
