// What a market knows on a morning, from its earlier days. All are doubles, so that R can keep them
// as a column of a matrix.
#pragma once

#include <array>

namespace limitvol::vol {

struct MarketState {
  // The last day's count of shares and their mean return, and the sum of all such means.
  double shares, move, index;
  // Means of the shares' states after that day, and a running mean of the first.
  double sign, trend, range, close, surge, heat;
  // The part of the shares at each limit, what their own laws expected, and fading sums of both.
  std::array<double, 2> hits, expected, seen, due;
  // The mean share, from which the market's paths start.
  struct {
    double log_scale, fast;
    std::array<double, 2> limits;
    double ranged, with_volume;
  } usual;
};

// clang-format off
inline constexpr std::array<const char*, sizeof(MarketState) / sizeof(double)> kMarketStateNames{
  "shares", "move", "index", "sign", "trend", "range", "close", "surge", "heat",
  "hits_down", "hits_up", "expected_down", "expected_up", "seen_down", "seen_up", "due_down",
  "due_up", "log_scale", "fast", "lower", "upper", "ranged", "with_volume"};
// clang-format on

}  // namespace limitvol::vol
