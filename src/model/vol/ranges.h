// How a simulated day gets its high and low, without which the states would drift. They are those
// of a Brownian bridge to the close, unless the day is locked. The close must follow the day's own
// law, so the range is all that can hold a long path near the volatility of the data.
#pragma once

#include <array>
#include <vector>

#include "model/vol/forecast.h"
#include "model/vol/model.h"
#include "numeric/random.h"

namespace limitvol::vol {

class RangeLaw {
 public:
  // Matches the data's days, each under its own law, as closely as paths of this `length` need.
  RangeLaw(const Theta& theta, const std::vector<Day>& days, const Track& track,
           std::size_t length);

  // That of a usual share, which has a range on this part of its days.
  RangeLaw(double presence, std::size_t length);

  // Sets the high and low of a path's day `t`, which are not yet cut at the limits.
  void draw(std::size_t t, const State& yesterday, double scale, RandomStream& random,
            Day& day) const;

 private:
  void count_locks(const std::vector<Day>& days);

  double presence_ = 0;  // the share of days that have a range
  // For each day of a path, the bridge's deviation over the scale, at the usual slow state.
  std::vector<double> widths_;
  double usual_slow_, pull_;
  // That a limit day is locked: after a day off that limit, one at it, and one locked at it.
  std::array<double, 3> lock_chances_;
};

}  // namespace limitvol::vol
