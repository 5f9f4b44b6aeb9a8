#include "model/latent_simulation.h"

#include <algorithm>
#include <cmath>

namespace limitvol {

void draw_latent_path(const GarchModel& model, const double* theta, bool carries_over,
                      LatentState state, const Schedule& schedule, RandomStream& random,
                      std::vector<SimulatedDay>& path) {
  const LatentEquations equations(model, theta);
  for (std::size_t day = 0; day < path.size(); ++day) {
    const double reference = schedule.reference(day, path);
    const bool limited = model.treatment != Treatment::kNone && std::isfinite(reference);
    const auto [lower, upper] =
        (limited ? schedule.limits(day, reference, model.unit) : DayLimits{}).limit;
    const double mean = equations.mu + state.carried, sigma = std::sqrt(state.variance);
    const double residual = sigma * equations.law.draw(random), wanted = mean + residual;
    const double observed = std::min(std::max(wanted, lower), upper);
    const int hit = (wanted > upper ? 1 : 0) - (wanted < lower ? 1 : 0);
    path[day] = {mean,     sigma,
                 observed, model.unit.to_price(observed, reference),
                 hit,      wanted,
                 wanted,   lower,
                 upper,    wanted - observed};
    state = {equations.next_variance(residual, state.variance),
             carries_over ? wanted - observed : 0};
  }
}

}  // namespace limitvol
