#include "model/garch/bootstrap.h"

#include <cmath>

namespace limitvol {

void bootstrap(const BootstrapSource& source, std::size_t draws, std::uint64_t seed,
               TaskRunner& runner, const BootstrapVisit& visit) {
  const GarchModel& model = source.model;
  const Vector& truth = source.search.starts.front();
  const bool bounded = is_bounded(model.treatment);
  const GarchEquations equations(model, truth.data(), source.presample);
  const Schedule& schedule = source.schedule;
  runner.run(draws, [&](std::size_t draw) {
    RandomStream random(seed, draw);
    Path path(schedule.days());
    GarchSimulation(equations, {}, schedule).draw_path(random, path);
    Vector returns, from, to, floor, ceiling;
    for (std::size_t t = 0; t < path.size(); ++t) {
      if (!std::isfinite(path[t].observed)) return;
      const TradingDay day = schedule.day(t, schedule.reference(t, path));
      const auto [low, high] = day.cell(path[t]);
      const int open = model.treatment == Treatment::kCensored ? path[t].hit : 0;
      returns.push_back(path[t].observed);
      from.push_back(open < 0 ? -kInfinity : low);
      to.push_back(open > 0 ? kInfinity : high);
      if (!bounded) continue;
      const std::array<double, 2> support = day.limits().support;
      floor.push_back(support[0]);
      ceiling.push_back(support[1]);
    }
    const Observations seen{returns.size(),
                            returns.data(),
                            from.data(),
                            to.data(),
                            bounded ? floor.data() : nullptr,
                            bounded ? ceiling.data() : nullptr,
                            source.schedule.references.data()};
    GarchLikelihood likelihood(model, seen);
    const GarchFit fit =
        fit_from(likelihood, source.search.coordinates, truth, source.search.effort, runner);
    if (fit.optimum.outcome == Outcome::kConverged) visit(draw, likelihood, fit);
    runner.advance(1);
  });
}

}  // namespace limitvol
