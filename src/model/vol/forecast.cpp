#include "model/vol/forecast.h"

#include <cmath>

#include "model/vol/day_law.h"

namespace limitvol::vol {

void forecast(const Filter& filter, const History& history, ReturnUnit unit, const Targets& targets,
              const RiskRequest& request, TaskRunner& runner) {
  State state;
  for (const Day* day = history.days; day != history.days + targets.first; ++day) {
    filter.observe(filter.model.outlook(state, day->morning), *day, state);
  }
  const Halves halves(filter.model.theta);
  for (std::size_t i = 0; i < targets.count; ++i) {
    const Day* day = targets.first + i < history.count ? history.days + targets.first + i : nullptr;
    const MarketDay& market = targets.markets[i];
    const Morning morning = day != nullptr ? day->morning : Morning{history.next_gap, market.inner};
    const Outlook outlook = filter.model.outlook(state, morning);
    const ScoreDay law(halves, outlook, morning, market.outer);
    const auto [mean, sigma] = law.moments();
    if (!(sigma > 0 && std::isfinite(mean + sigma))) return;
    DayForecast& result = targets.forecasts[i];
    result.mean = mean;
    result.sigma = sigma;
    add_risks(law, {unit, market}, request, result);
    runner.advance();
    if (day == nullptr) continue;
    result.log_score = filter.observe(outlook, *day, state);
    result.rank = {law.beyond(day->from, 0), law.beyond(day->to, 0)};
    if (day->from == 0 && day->to == 0) result.rank[0] -= law.idle_chance();
  }
}

Track::Track(const Filter& filter, const std::vector<Day>& days) {
  outlooks.reserve(days.size());
  for (const Day& day : days) {
    outlooks.push_back(filter.model.outlook(last, day.morning));
    log_likelihood += filter.observe(outlooks.back(), day, last);
  }
}

}  // namespace limitvol::vol
