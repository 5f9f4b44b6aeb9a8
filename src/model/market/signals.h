// What a market's day was like, from the days of its shares, and the state that follows.
#pragma once

#include <array>
#include <vector>

#include "model/market/share.h"
#include "model/vol/day_law.h"
#include "numeric/tasks.h"

namespace limitvol::market {

// Sums over a day's shares.
class Signals {
 public:
  // `share` has closed `day`, and had the memory `before` that. Listings and shares that are
  // catching up tell nothing of the market's day, and are left out.
  void add(const vol::Tracker& share, const vol::Memory& before, const vol::Halves& halves,
           const vol::Day& day);
  void add(const Signals& others);

  // The state on the next morning.
  vol::MarketState after(const vol::MarketState& morning) const;

 private:
  // clang-format off
  enum Sum {
    kShares, kMove, kSign, kRange, kClose, kSurge, kHeat, kSeenDown, kSeenUp, kDueDown, kDueUp,
    kLogScale, kFast, kLimited, kLower, kUpper, kRanged, kWithVolume, kSums
  };
  // clang-format on
  std::array<double, kSums> sums_{};
};

// Fills in the `states` after the one at `first`, up to the one at `last`. The shares' days must
// lie between those mornings.
void follow_market(const std::vector<Share>& shares, vol::MarketState* states, int first, int last,
                   TaskRunner& runner);

}  // namespace limitvol::market
