// Simulates shares together, so that their days move the market's state, and it their next days.
#pragma once

#include <vector>

#include "model/market/signals.h"
#include "model/vol/simulation.h"

namespace limitvol::market {

struct Member {
  vol::Tracker share;
  double price;
  bool listed = true;  // if not, its first day gives only a close
  int age = 0;         // as in a Morning
  int missed = 0;      // days since it last traded
  double gap = 0, last_move = 0, away_move = 0;
};

// Shares that are all like the market's usual one on a morning. `centre` has usual parameters.
vol::Model usual_model(const vol::MarketState& market, const vol::Theta& centre);
Member usual_member(const vol::MarketState& market, const vol::Filter& filter,
                    const vol::Terms& terms);

// Draws day `t` for every member, and gives the market's state on the next morning. `ranks` and
// `drawn` have a place for each; a rank of NaN means that the member does not trade.
struct JointDay {
  vol::MarketState draw(std::size_t t, const vol::MarketState& market, const double* ranks,
                        RandomStream& random, std::vector<Member>& members,
                        SimulatedDay* drawn) const;

  const vol::DayDrawer& drawer;
  const Schedule& schedule;
  const double* gaps;
};

}  // namespace limitvol::market
