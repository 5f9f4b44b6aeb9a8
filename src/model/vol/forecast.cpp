#include "model/vol/forecast.h"

#include <cmath>

#include "model/vol/day_law.h"

namespace limitvol::vol {

void forecast(Tracker& share, const History& history, ReturnUnit unit, const Targets& targets,
              const RiskRequest& request, TaskRunner& runner) {
  for (const Day* day = history.days; day != history.days + targets.first; ++day) share.pass(*day);
  const Halves halves(share.filter().model.theta);
  for (std::size_t i = 0; i < targets.count; ++i) {
    const Day* day = targets.first + i < history.count ? history.days + targets.first + i : nullptr;
    const MarketDay& market = targets.markets[i];
    Morning morning = day != nullptr ? day->morning : history.next;
    if (day == nullptr) morning.limits = market.inner;
    const ScoreDay law(halves, share.open(morning), morning, market.outer);
    const auto [mean, sigma] = law.moments();
    if (!(sigma > 0 && std::isfinite(mean + sigma))) return;
    DayForecast& result = targets.forecasts[i];
    result.mean = mean;
    result.sigma = sigma;
    add_risks(law, {unit, market}, request, result);
    runner.advance();
    if (day == nullptr) continue;
    result.log_score = share.close_scored(*day);
    result.rank = law.rank(*day);
  }
}

Track::Track(Tracker share, const std::vector<Day>& days) : last(share) {
  outlooks.reserve(days.size());
  for (const Day& day : days) {
    outlooks.push_back(last.open(day.morning));
    last.close(day);
    if (!day.has_range()) continue;
    const double weight = 1 / ++usual.days;
    usual.slow += weight * (last.state.slow - usual.slow);
    usual.range += weight * (last.state.range - usual.range);
    usual.sign += weight * (last.state.sign - usual.sign);
  }
}

}  // namespace limitvol::vol
