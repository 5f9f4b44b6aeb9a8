#include "r_forecast.h"

#include "r_price_rule.h"

namespace limitvol {

std::vector<PriceRule> rules_in(const Rcpp::List& days) {
  std::vector<PriceRule> rules;
  const Rcpp::List periods = days["periods"];
  for (SEXP period : periods) rules.push_back(price_rule_from_r(period));
  return rules;
}

RiskRequest request_from_r(const Rcpp::List& asked) {
  RiskRequest request{Rcpp::as<std::vector<double>>(asked["level"]),
                      Rcpp::as<bool>(asked["lower_tail"])};
  if (asked.containsElementNamed("shortfall")) request.shortfall = asked["shortfall"];
  if (asked.containsElementNamed("most_cells")) request.most_cells = asked["most_cells"];
  return request;
}

ForecastSheet::ForecastSheet(const Rcpp::List& days, const Rcpp::List& asked)
    : request(request_from_r(asked)), rules_(rules_in(days)) {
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

Stretch stretch_from_r(const Rcpp::IntegerMatrix& windows, std::size_t parameters) {
  Stretch stretch;
  for (int i = 0; i < windows.nrow(); ++i) {
    const auto day = [&](int column) { return static_cast<std::size_t>(windows(i, column)); };
    stretch.push_back({day(0), day(1), day(2), std::vector<double>(parameters, kNotANumber)});
  }
  return stretch;
}

Rcpp::List backtest_to_r(const ForecastSheet& sheet, const std::vector<Stretch>& stretches) {
  std::vector<double> theta;
  std::vector<int> outcome;
  for (const Stretch& stretch : stretches) {
    for (const Window& window : stretch) {
      theta.insert(theta.end(), window.theta.begin(), window.theta.end());
      outcome.push_back(static_cast<int>(window.outcome));
    }
  }
  using Rcpp::Named;
  return Rcpp::List::create(Named("forecasts") = sheet.to_r(), Named("theta") = theta,
                            Named("outcome") = outcome);
}

}  // namespace limitvol
