#include "model/vol/ranges.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace limitvol::vol {
namespace {

// Typical of Chinese, Korean and Taiwanese shares. A share's own days move it away from them, and
// the typical values count as so many days.
constexpr double kUsualWidth = 1.1, kUsualWidthDays = 50;
constexpr std::array<double, 3> kUsualLockChances{0.05, 0.13, 0.7};
constexpr double kUsualLockDays = 10;
// The presence of ranges is that of this many last days.
constexpr std::size_t kLatestDays = 60;
// An error in the width adds up along a path, so longer ones match more of the data's days.
constexpr std::size_t kLeastMatched = 200, kMatchedPerDay = 100;

// A bridge whose variance is itself lognormal, and grows with the day's move.
class Bridge {
 public:
  Bridge(double observed, double scale, RandomStream& random) : observed_(observed) {
    const double variance =
        (scale * scale + 0.1 * observed * observed) * std::exp(0.55 * random.normal());
    for (double& reach : reaches_) reach = -2 * variance * std::log(random.uniform());
  }

  void set_ends(double width, Day& day) const {
    const auto span = [&](int side) {
      return std::sqrt(observed_ * observed_ + width * width * reaches_[side]);
    };
    day.low = (observed_ - span(0)) / 2;
    day.high = (observed_ + span(1)) / 2;
  }

 private:
  double observed_;
  std::array<double, 2> reaches_{};
};

int lock_case(int hit, int hit_before, bool locked_before) {
  return hit != hit_before ? 0 : (locked_before ? 2 : 1);
}

}  // namespace

RangeLaw::RangeLaw(const std::vector<Day>& days, const std::vector<Outlook>& outlooks,
                   std::size_t length)
    : width_(kUsualWidth), lock_chances_(kUsualLockChances) {
  const auto latest = static_cast<std::ptrdiff_t>(std::min(days.size(), kLatestDays));
  presence_ = static_cast<double>(
                  std::count_if(days.end() - latest, days.end(), std::mem_fn(&Day::has_range))) /
              static_cast<double>(latest);
  if (presence_ == 0) return;
  count_locks(days);

  // Finds the width at which bridges have the mean shock of the real ranges, on fixed draws.
  RandomStream random(0, 0);
  std::vector<std::pair<std::size_t, Bridge>> bridges;
  const std::size_t stride = 1 + days.size() / (kLeastMatched + kMatchedPerDay * length);
  for (std::size_t t = 0; t < days.size(); t += stride) {
    if (!days[t].has_range() || days[t].locked()) continue;
    bridges.emplace_back(t, Bridge(days[t].observed, outlooks[t].scale, random));
  }
  const auto shock = [&](const Day& day, std::size_t t) {
    return range_shock(Jet<0>(day.spread() / outlooks[t].scale)).value;
  };
  // About the slope of the mean shock by the width's log.
  constexpr double kSlope = 0.5;
  const double usual_weight = kUsualWidthDays / static_cast<double>(stride);
  for (int round = 0; round < 4; ++round) {
    double lack = usual_weight * kSlope * std::log(kUsualWidth / width_);
    for (const auto& [t, bridge] : bridges) {
      Day drawn = days[t];
      bridge.set_ends(width_, drawn);
      drawn.low = std::max(drawn.low, std::min(drawn.morning.limits[0], drawn.observed));
      drawn.high = std::min(drawn.high, std::max(drawn.morning.limits[1], drawn.observed));
      lack += shock(days[t], t) - shock(drawn, t);
    }
    width_ *= std::exp(lack / (kSlope * (usual_weight + static_cast<double>(bridges.size()))));
  }
}

void RangeLaw::count_locks(const std::vector<Day>& days) {
  std::array<double, 3> seen{}, locked{};
  for (std::size_t t = 1; t < days.size(); ++t) {
    if (days[t].hit == 0 || !days[t].has_range()) continue;
    const int kind = lock_case(days[t].hit, days[t - 1].hit, days[t - 1].locked());
    ++seen[kind];
    locked[kind] += days[t].locked() ? 1 : 0;
  }
  for (int kind = 0; kind < 3; ++kind) {
    lock_chances_[kind] =
        (locked[kind] + kUsualLockDays * lock_chances_[kind]) / (seen[kind] + kUsualLockDays);
  }
}

void RangeLaw::draw(const State& yesterday, double scale, RandomStream& random, Day& day) const {
  if (presence_ == 0 || (presence_ < 1 && random.uniform() > presence_)) return;
  if (day.hit != 0 &&
      random.uniform() < lock_chances_[lock_case(day.hit, yesterday.hit, yesterday.locked)]) {
    day.high = day.low = day.observed;
    return;
  }
  Bridge(day.observed, scale, random).set_ends(width_, day);
}

}  // namespace limitvol::vol
