#include "model/daily/day_law.h"

#include <algorithm>

namespace limitvol {
namespace {

// Walks out from the value at risk, adding each tick times the chance of passing it.
TailRisk grid_risk(const DayLaw& law, const DayGrid& grid, double quantile, double level, int side,
                   const RiskRequest& request) {
  const MarketDay& market = grid.market;
  const auto to_return = [&](double price) {
    return grid.unit.to_return(price + market.dividend, market.reference);
  };
  const std::array<double, 2> ends = grid.limited ? market.price : MarketDay().price;
  const double wanted =
      grid.unit.to_price(quantile, market.reference) - market.dividend - grid.shift;
  double price = std::clamp(market.grid->nearest_price(wanted), ends[0], ends[1]);
  double here = to_return(price), total = 0;
  if (!request.shortfall) return {here};
  TailRisk risk{here, here, 0};
  for (int cell = 0; side == 0 ? price > ends[0] : price < ends[1]; ++cell) {
    const PriceRange around = market.grid->neighbours(price);
    const double next = side == 0 ? around.lower : around.upper;
    if (next == 0) break;
    const double edge = to_return((price + next) / 2 + grid.shift);
    if (cell + 1 == request.most_cells) {
      total += law.excess(edge, here, side);
      // The law goes on to the outer edge of the limit's cell, but no price does.
      if (ends[side] > 0 && std::isfinite(ends[side])) {
        total -= law.excess(to_return(ends[side]), to_return(ends[side]), side);
      }
      break;
    }
    const double chance = law.beyond(edge, side), there = to_return(next);
    if (cell == 0) risk.breach = chance;
    if (!(chance > 1e-14 * level)) break;
    total += (there - here) * chance;
    price = next;
    here = there;
  }
  risk.es += total / level;
  return risk;
}

// The shortfall is the mean of the quantiles beyond the level, so a mass at the value at risk
// counts only in part.
TailRisk tail_risk(const DayLaw& law, const DayGrid& grid, double level, int side,
                   const RiskRequest& request) {
  const double quantile = law.quantile(level, side);
  if (grid.market.grid != nullptr) return grid_risk(law, grid, quantile, level, side, request);
  if (!request.shortfall) return {quantile};
  const bool at_limit = grid.limited && quantile == grid.market.outer[side];
  return {quantile, quantile + law.excess(quantile, quantile, side) / level, at_limit ? 0 : level};
}

}  // namespace

void add_risks(const DayLaw& law, const DayGrid& grid, const RiskRequest& request,
               DayForecast& forecast) {
  for (int side = 0; side < 2; ++side) {
    forecast.limit_chance[side] = law.beyond(grid.shifted(grid.market.inner[side]), side);
  }
  for (const double level : request.levels) {
    forecast.risks.push_back(tail_risk(law, grid, level, request.lower_tail ? 0 : 1, request));
  }
}

}  // namespace limitvol
