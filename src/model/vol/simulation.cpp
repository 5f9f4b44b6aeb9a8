#include "model/vol/simulation.h"

#include <algorithm>
#include <cmath>

namespace limitvol::vol {
namespace {

// A run that is less likely is not followed further.
constexpr double kLeastChance = 1e-17;

// The log volume less its running mean, as regressed on Chinese and Taiwanese days before 2012.
double draw_surge(const State& today, bool ranged, double last, RandomStream& random) {
  const double size = std::abs(today.sign), noise = random.normal();
  if (!ranged) return -0.28 + 0.58 * last + 0.33 * size + 0.15 * today.sign + 0.48 * noise;
  return -0.21 + 0.56 * last + 0.29 * size + 0.14 * today.sign + 0.53 * today.range -
         (today.locked ? 0.5 : 0) + 0.45 * noise;
}

}  // namespace

ScoreDay DayDrawer::open(const TradingDay& exchange, Morning& morning, Tracker& share) const {
  morning.limits = {exchange.inner_edge(0), exchange.inner_edge(1)};
  return {halves, share.open(morning), morning, {-kInfinity, kInfinity}};
}

Day DayDrawer::close(std::size_t t, const TradingDay& exchange, const Morning& morning,
                     double wanted, RandomStream& random, Tracker& share,
                     SimulatedDay& drawn) const {
  exchange.settle(wanted, drawn);
  const auto [from, to] = exchange.cell(drawn);
  Day day{morning, drawn.observed, to - from, drawn.hit < 0 ? -kInfinity : from,
          drawn.hit > 0 ? kInfinity : to};
  day.hit = drawn.hit;
  ranges.draw(t, share.state, share.law.scale, random, day);
  if (day.has_range()) {
    SimulatedDay end;
    exchange.settle(day.high, end);
    day.high = end.observed;
    drawn.high = end.price;
    exchange.settle(day.low, end);
    day.low = end.observed;
    drawn.low = end.price;
  }
  const Memory& memory = share.memory;
  share.close_drawn(day, steady, [&](const State& today) {
    if (!share.has_terms() || memory.volumes == 0) return kNotANumber;
    return memory.volume + draw_surge(today, day.has_range(), memory.surge, random);
  });
  return day;
}

Morning morning_after(const Morning& before, double gap, const MarketState* market) {
  Morning morning{gap};
  morning.age = before.age > 0 ? before.age + 1 : 0;
  morning.market = market;
  if (market != nullptr) morning.last_move = market->move;
  return morning;
}

Morning Simulation::next_morning(int number, std::size_t t, const Morning& before) const {
  if (t == 0) return first_;
  const MarketState* market = first_.market;
  if (market_.count > 0) market = market_.states + number % market_.count * schedule_.days() + t;
  return morning_after(before, gaps_[t], market);
}

void Simulation::draw_path(int number, RandomStream& random, Path& path) const {
  std::fill(path.begin(), path.end(), SimulatedDay());
  const double* ranks = schedule_.ranks_of(number);
  Tracker share = start_;
  Morning morning;
  for (std::size_t t = 0; t < path.size(); ++t) {
    const double reference = schedule_.reference(t, path);
    if (!std::isfinite(reference + share.state.slow + share.state.fast)) return;
    const TradingDay exchange = schedule_.day(t, reference);
    morning = next_morning(number, t, morning);
    const ScoreDay law = drawer_.open(exchange, morning, share);
    const auto [mean, sigma] = law.moments();
    path[t] = {mean, sigma};
    schedule_.align(t, random);
    const double wanted = ranks == nullptr ? law.draw(random) : law.quantile(ranks[t], 0);
    drawer_.close(t, exchange, morning, wanted, random, share, path[t]);
  }
}

void Simulation::add_run_chances(int side, RandomStream& random, double* chances) const {
  Tracker share = start_;
  Morning morning;
  SimulatedDay drawn;
  drawn.price = schedule_.references.front();
  double chance = 1;
  for (std::size_t t = 0; t < schedule_.days(); ++t) {
    const TradingDay exchange = schedule_.day(t, drawn.price);
    morning = next_morning(0, t, morning);
    const ScoreDay law = drawer_.open(exchange, morning, share);
    chance *= law.beyond(morning.limits[side], side);
    if (!(chance > kLeastChance)) return;
    chances[t] += chance;
    drawer_.close(t, exchange, morning, side == 0 ? -kInfinity : kInfinity, random, share, drawn);
  }
}

}  // namespace limitvol::vol
