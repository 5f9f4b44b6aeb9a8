#include "model/garch/garch_backtest.h"

#include <cmath>
#include <utility>

#include "model/garch/garch_forecast.h"

namespace limitvol {

void backtest_garch(const GarchModel& model, const Observations& seen,
                    const std::vector<GarchSearch>& searches, std::vector<Stretch>& stretches,
                    const Targets& targets, const RiskRequest& request, TaskRunner& runner) {
  std::vector<Vector> curvatures(stretches.size());
  const auto work = [&](std::size_t stretch, Window& window, const Vector& nearby,
                        TaskRunner& serial) {
    GarchLikelihood likelihood(model.from_day(window.begin),
                               seen.between(window.begin, window.end));
    GarchFit fit = nearby.empty()
                       ? find_summits(likelihood, searches[stretch], serial).front()
                       : refit(likelihood, searches[stretch], nearby, curvatures[stretch], serial);
    if (!fit.optimum.curvature.empty()) curvatures[stretch] = reusable_curvature(fit);
    if (!std::isfinite(fit.optimum.value)) return;
    window.outcome = static_cast<WindowOutcome>(fit.optimum.outcome);
    window.theta = std::move(fit.theta);
    const double* theta = window.theta.data();
    forecast_garch({likelihood.model(), theta, likelihood.presample_at(theta)},
                   seen.between(window.begin, window.until), window.share_of(targets), request,
                   serial);
  };
  roll(stretches, seen.returns, runner, work);
}

}  // namespace limitvol
