#include "model/vol/simulation.h"

#include <algorithm>
#include <cmath>

namespace limitvol::vol {
namespace {

// A run that is less likely is not followed further.
constexpr double kLeastChance = 1e-17;

}  // namespace

void Simulation::draw_path(RandomStream& random, Path& path, const double* ranks) const {
  std::fill(path.begin(), path.end(), SimulatedDay());
  State state = start_;
  for (std::size_t t = 0; t < path.size(); ++t) {
    const double reference = schedule_.reference(t, path);
    if (!std::isfinite(reference + state.slow + state.fast)) return;
    const TradingDay exchange = schedule_.day(t, reference);
    const Morning known = morning(t, exchange);
    const Outlook outlook = filter_.model.outlook(state, known);
    const ScoreDay law(halves_, outlook, known, {-kInfinity, kInfinity});
    const auto [mean, sigma] = law.moments();
    path[t] = {mean, sigma};
    schedule_.align(t, random);
    exchange.settle(ranks == nullptr ? law.draw(random) : law.quantile(ranks[t], 0), path[t]);
    finish_day(exchange, known, outlook, random, path[t], state);
  }
}

void Simulation::add_run_chances(int side, RandomStream& random, double* chances) const {
  State state = start_;
  SimulatedDay drawn;
  drawn.price = schedule_.references.front();
  double chance = 1;
  for (std::size_t t = 0; t < schedule_.days(); ++t) {
    const TradingDay exchange = schedule_.day(t, drawn.price);
    const Morning known = morning(t, exchange);
    const Outlook outlook = filter_.model.outlook(state, known);
    chance *= ScoreDay(halves_, outlook, known, known.limits).beyond(known.limits[side], side);
    if (!(chance > kLeastChance)) return;
    chances[t] += chance;
    exchange.settle(side == 0 ? -kInfinity : kInfinity, drawn);
    finish_day(exchange, known, outlook, random, drawn, state);
  }
}

// Gives a settled day its range, and lets the filter see it.
void Simulation::finish_day(const TradingDay& exchange, const Morning& morning,
                            const Outlook& outlook, RandomStream& random, SimulatedDay& drawn,
                            State& state) const {
  const auto [from, to] = exchange.cell(drawn);
  Day day{morning, drawn.observed, to - from, drawn.hit < 0 ? -kInfinity : from,
          drawn.hit > 0 ? kInfinity : to};
  day.hit = drawn.hit;
  ranges_.draw(state, outlook.scale, random, day);
  if (day.has_range()) {
    SimulatedDay end;
    exchange.settle(day.high, end);
    day.high = end.observed;
    drawn.high = end.price;
    exchange.settle(day.low, end);
    day.low = end.observed;
    drawn.low = end.price;
  }
  filter_.observe(outlook, day, state);
}

}  // namespace limitvol::vol
