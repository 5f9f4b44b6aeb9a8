// One share of a market: its estimates, where it stood, and its days since.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "model/vol/tracker.h"

namespace limitvol::market {

struct Share {
  vol::Model model;
  vol::State state;
  vol::Memory memory;
  // Makes the days when they are wanted, as all shares' together would fill the memory. Their
  // mornings know the market if its `states` are given.
  std::function<std::vector<vol::Day>(const vol::MarketState* states)> days;
  std::uint64_t key;          // decides which of its days are sampled, whatever the other shares
  std::size_t unsampled = 0;  // so many first days are not learnt from
};

}  // namespace limitvol::market
