// The law of a day's return under Wei's model: a mixture, over posterior draws or particles, of
// where the price wants to go, censored at the limits.
#pragma once

#include <memory>
#include <vector>

#include "law/base_law.h"
#include "model/daily/day_forecast.h"
#include "model/garch/garch_model.h"

namespace limitvol {

// Parts of a mixture that share a law. A mean includes the leftover that is carried in.
struct Cloud {
  std::shared_ptr<const BaseLaw> law;
  std::vector<double> mean, variance, weight;

  // Each part's log probability of the range, or its log density if the ends are equal.
  void log_chances(double from, double to, double* result) const;
};

// The weights of all clouds sum to one.
class LatentMixture {
 public:
  LatentMixture(const Cloud* clouds, std::size_t count) : clouds_(clouds), count_(count) {}

  DayForecast forecast(const GarchModel& model, const MarketDay& market,
                       const RiskRequest& request) const;
  double chance(double from, double to) const;

 private:
  class OnGrid;

  double beyond(double edge, int side) const;
  double quantile(double level, int side, double centre, double spread) const;
  double excess(double var, double limit, int side, double spread) const;

  const Cloud* clouds_;
  std::size_t count_;
};

}  // namespace limitvol
