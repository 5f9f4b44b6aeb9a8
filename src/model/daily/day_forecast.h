// What is asked of a one-day forecast, and what it answers. Each pair is (lower, upper).
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "market/price_rule.h"

namespace limitvol {

struct RiskRequest {
  std::vector<double> levels;
  bool lower_tail = true;
  bool shortfall = true;  // if not, only the values at risk are found, which is far quicker
  // The shortfall adds up so many prices of a grid, and takes the rest as continuous.
  int most_cells = 5000;
};

// What is known of a day before it trades.
struct MarketDay {
  const PriceRule* grid = nullptr;  // none where returns are taken to be continuous
  double reference = 1, dividend = 0;
  std::array<double, 2> price{0, kInfinity};  // of the limits
  // The edges of the limits' cells as returns. Without a grid both are the limits.
  std::array<double, 2> inner{-kInfinity, kInfinity}, outer{-kInfinity, kInfinity};
};

struct TailRisk {
  double var = kNotANumber, es = kNotANumber;
  // The chance of a return strictly beyond `var`. A limit or a grid holds it under the level.
  double breach = kNotANumber;
};

struct DayForecast {
  double mean = kNotANumber, sigma = kNotANumber;
  std::array<double, 2> limit_chance{kNotANumber, kNotANumber};
  std::vector<TailRisk> risks;  // one for each level, or none if the forecast failed
  // Once the day is seen: its log probability or density, and the chances of a return under it
  // and of one up to it.
  double log_score = kNotANumber;
  std::array<double, 2> rank{kNotANumber, kNotANumber};
};

// The days to forecast: `count` of them, from day `first` of the observations.
struct Targets {
  std::size_t first, count;
  const MarketDay* markets;
  DayForecast* forecasts;
};

}  // namespace limitvol
