// How a simulated day gets its high and low, without which the states would drift. They are those
// of a Brownian bridge to the close, unless the day is locked.
#pragma once

#include <array>
#include <vector>

#include "model/vol/model.h"
#include "numeric/random.h"

namespace limitvol::vol {

class RangeLaw {
 public:
  // Matches the data's days, each under its own law, as closely as paths of this `length` need.
  RangeLaw(const std::vector<Day>& days, const std::vector<Outlook>& outlooks, std::size_t length);

  // Sets the day's high and low, which are not yet cut at the limits.
  void draw(const State& yesterday, double scale, RandomStream& random, Day& day) const;

 private:
  void count_locks(const std::vector<Day>& days);

  double presence_ = 0;  // the share of days that have a range
  double width_;         // the bridge's deviation over the scale
  // That a limit day is locked: after a day off that limit, one at it, and one locked at it.
  std::array<double, 3> lock_chances_;
};

}  // namespace limitvol::vol
