#include "model/market/signals.h"

#include <algorithm>
#include <cmath>

namespace limitvol::market {
namespace {

constexpr int kListingDays = 20;
constexpr double kTrendKeep = 0.8, kErrorKeep = 0.8;
// One share moves the index by at most so many of its scales.
constexpr double kFarthestMove = 8;
// The means count so many more shares that did nothing, which calms a very small market.
constexpr double kIdleShares = 2;
// Shares are summed in blocks of a fixed size, so that neither threads nor later listings change a
// sum's order.
constexpr std::size_t kBlockShares = 32;

}  // namespace

void Signals::add(const vol::Tracker& share, const vol::Memory& before, const vol::Halves& halves,
                  const vol::Day& day) {
  const vol::Morning& morning = day.morning;
  if (before.away > 0 || before.unopened > 0 || (morning.age > 0 && morning.age <= kListingDays)) {
    return;
  }
  const double farthest = kFarthestMove * share.own.scale;
  sums_[kShares] += 1;
  sums_[kMove] += std::clamp(day.observed, -farthest, farthest);
  sums_[kSign] += share.state.sign;
  sums_[kRange] += share.state.range;
  sums_[kClose] += share.state.close;
  sums_[kSurge] += share.memory.surge;
  sums_[kHeat] += vol::heat_of(before, share.own);
  if (day.hit != 0) sums_[day.hit < 0 ? kSeenDown : kSeenUp] += 1;
  const vol::ScoreDay law(halves, share.own, morning, morning.limits);
  for (int side = 0; side < 2; ++side)
    sums_[kDueDown + side] += law.beyond(morning.limits[side], side);

  const vol::Model& model = share.filter().model;
  sums_[kLogScale] += model.log_size + model.theta[vol::kLevel] + share.state.slow;
  sums_[kFast] += share.state.fast;
  if (std::isfinite(morning.limits[1] - morning.limits[0])) {
    sums_[kLimited] += 1;
    sums_[kLower] += morning.limits[0];
    sums_[kUpper] += morning.limits[1];
  }
  sums_[kRanged] += day.has_range() ? 1 : 0;
  sums_[kWithVolume] += std::isnan(day.volume) ? 0 : 1;
}

void Signals::add(const Signals& others) {
  for (int i = 0; i < kSums; ++i) sums_[i] += others.sums_[i];
}

vol::MarketState Signals::after(const vol::MarketState& morning) const {
  vol::MarketState next = morning;
  const double count = next.shares = sums_[kShares], each = 1 / (count + kIdleShares);
  next.move = count > 0 ? sums_[kMove] / count : 0;
  next.index += next.move;
  next.sign = each * sums_[kSign];
  next.trend = kTrendKeep * morning.trend + (1 - kTrendKeep) * next.sign;
  next.range = each * sums_[kRange];
  next.close = each * sums_[kClose];
  next.surge = each * sums_[kSurge];
  next.heat = each * sums_[kHeat];
  for (int side = 0; side < 2; ++side) {
    next.hits[side] = each * sums_[kSeenDown + side];
    next.expected[side] = each * sums_[kDueDown + side];
    next.seen[side] = kErrorKeep * morning.seen[side] + next.hits[side];
    next.due[side] = kErrorKeep * morning.due[side] + next.expected[side];
  }
  if (count == 0) return next;
  const bool limited = 2 * sums_[kLimited] > count;
  next.usual = {sums_[kLogScale] / count,
                sums_[kFast] / count,
                {limited ? sums_[kLower] / sums_[kLimited] : -kInfinity,
                 limited ? sums_[kUpper] / sums_[kLimited] : kInfinity},
                sums_[kRanged] / count,
                sums_[kWithVolume] / count};
  return next;
}

void follow_market(const std::vector<Share>& shares, vol::MarketState* states, int first, int last,
                   TaskRunner& runner) {
  const vol::Terms none;
  std::vector<std::vector<Signals>> blocks((shares.size() + kBlockShares - 1) / kBlockShares);
  runner.run(blocks.size(), [&](std::size_t block) {
    blocks[block].resize(last - first);
    const std::size_t end = std::min(shares.size(), (block + 1) * kBlockShares);
    for (std::size_t i = block * kBlockShares; i < end; ++i) {
      const auto filter = vol::make_filter(shares[i].model);
      const vol::Halves halves(shares[i].model.theta);
      vol::Tracker share(*filter, none, shares[i].state, shares[i].memory);
      for (const vol::Day& day : shares[i].days(nullptr)) {
        share.open(day.morning);
        const vol::Memory before = share.memory;
        share.close(day);
        blocks[block].at(day.number - first).add(share, before, halves, day);
      }
      runner.advance(1.0 / kBlockShares);
    }
  });
  for (int day = first; day < last; ++day) {
    Signals all;
    for (const std::vector<Signals>& block : blocks) all.add(block[day - first]);
    states[day + 1] = all.after(states[day]);
  }
}

}  // namespace limitvol::market
