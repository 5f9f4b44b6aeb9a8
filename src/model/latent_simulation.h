// Simulates Wei's model day by day, rebuilding the limits from each observed price.
#pragma once

#include <vector>

#include "model/latent_model.h"
#include "model/schedule.h"

namespace limitvol {

// Fills `path`, which has a place for each day of the schedule.
void draw_latent_path(const GarchModel& model, const double* theta, bool carries_over,
                      LatentState state, const Schedule& schedule, RandomStream& random,
                      std::vector<SimulatedDay>& path);

}  // namespace limitvol
