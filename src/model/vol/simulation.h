// Simulates the score-driven model day by day, with ranges and locked days.
#pragma once

#include <vector>

#include "model/daily/schedule.h"
#include "model/vol/day_law.h"
#include "model/vol/ranges.h"

namespace limitvol::vol {

// Many threads can draw from one.
class Simulation {
 public:
  // `gaps` has a value for each day of the schedule.
  Simulation(const Filter& filter, const RangeLaw& ranges, const State& start,
             const Schedule& schedule, const double* gaps)
      : filter_(filter),
        halves_(filter.model.theta),
        ranges_(ranges),
        start_(start),
        schedule_(schedule),
        gaps_(gaps) {}

  void draw_path(RandomStream& random, Path& path, const double* ranks) const;
  // Adds to `chances` an unbiased estimate, for each day, that it and all before it close at one
  // limit: 0 for the lower. The path is forced to that limit, and only its ranges are drawn.
  void add_run_chances(int side, RandomStream& random, double* chances) const;

 private:
  Morning morning(std::size_t t, const TradingDay& day) const {
    return {gaps_[t], {day.inner_edge(0), day.inner_edge(1)}};
  }
  void finish_day(const TradingDay& exchange, const Morning& morning, const Outlook& outlook,
                  RandomStream& random, SimulatedDay& drawn, State& state) const;

  const Filter& filter_;
  Halves halves_;
  RangeLaw ranges_;
  State start_;
  const Schedule& schedule_;
  const double* gaps_;
};

}  // namespace limitvol::vol
