#include "model/daily/paths.h"

#include <algorithm>
#include <cmath>

#include "numeric/arrays.h"

namespace limitvol {
namespace {

// A block of paths is one task. It is long enough to repay its source's copy of the history.
constexpr std::size_t kLeastBlockDays = 5000, kMostBlocks = 64;
// More paths than this do not change the picture of a fan.
constexpr std::size_t kMostFanPaths = 4000;
// Days are summarised this many at a time, so that memory does not grow with their number.
constexpr std::size_t kDaysAtOnce = 16;

// Reorders `values`. Sums of the same ticks may differ by rounding, and count as a tie. The error
// of the value at risk is half the span of the ranks within one binomial deviation.
void add_tail_risks(std::vector<double>& values, const RiskRequest& request, SampleRisk* risks) {
  const double sign = request.lower_tail ? 1 : -1, count = static_cast<double>(values.size());
  for (double& value : values) value *= sign;
  const auto ranked = [&](double level, double deviations) {
    const double rank = level * count + deviations * std::sqrt(count * level * (1 - level));
    return values.begin() +
           static_cast<std::ptrdiff_t>(std::clamp(std::ceil(rank * (1 - 1e-14)), 1.0, count)) - 1;
  };
  auto end = values.begin();
  for (const double level : request.levels) end = std::max(end, ranked(level, 1));
  std::nth_element(values.begin(), end, values.end());
  for (const double level : request.levels) {
    const auto low = ranked(level, -1), at = ranked(level, 0), high = ranked(level, 1);
    std::nth_element(values.begin(), high, end);
    std::nth_element(values.begin(), at, high);
    std::nth_element(values.begin(), low, at);
    double excess = 0, squares = 0, breaches = 0;
    for (auto value = values.begin(); value != at; ++value) {
      excess += *value - *at;
      squares += (*value - *at) * (*value - *at);
      breaches += *value < *at - 1e-9 * std::abs(*at) ? 1 : 0;
    }
    *risks++ = {{sign * *at, sign * (*at + excess / count / level), breaches / count},
                (*high - *low) / 2,
                std::sqrt((squares - excess * excess / count) / (count - 1) / count) / level};
  }
}

// The probabilities rise.
void add_fan(std::vector<double> values, const std::vector<double>& probabilities, double* fan) {
  auto from = values.begin();
  for (const double probability : probabilities) {
    const auto at =
        values.begin() + std::lround(probability * static_cast<double>(values.size() - 1));
    std::nth_element(from, at, values.end());
    *fan++ = *(from = at);
  }
}

}  // namespace

PathMeans draw_paths(const PathRequest& request, const std::function<PathSource()>& make_source,
                     TaskRunner& runner) {
  const std::size_t days = request.days, paths = request.paths;
  const std::size_t blocks =
      std::clamp<std::size_t>(days * paths / kLeastBlockDays, 1, std::min(kMostBlocks, paths));
  std::vector<PathMeans> sums(blocks, PathMeans(days));
  runner.run(blocks, [&](std::size_t block) {
    const PathSource draw = make_source();
    Path path(days);
    PathMeans& sum = sums[block];
    const std::size_t first = block * paths / blocks, last = (block + 1) * paths / blocks;
    for (std::size_t number = first; number < last; ++number) {
      RandomStream random(request.seed, number);
      draw(static_cast<int>(number), random, path);
      for (std::size_t t = 0; t < days; ++t) {
        sum.mean[t] += path[t].mean;
        sum.variance[t] += path[t].sigma * path[t].sigma;
        if (path[t].hit != 0) ++(path[t].hit < 0 ? sum.down : sum.up)[t];
        if (!std::isfinite(path[t].observed)) sum.whole = false;
      }
      request.keep(static_cast<int>(number), path);
      if (days > 100) runner.advance(1 / static_cast<double>(last - first));
    }
    if (days <= 100) runner.advance(1);
  });
  PathMeans means(days);
  for (const auto part :
       {&PathMeans::mean, &PathMeans::variance, &PathMeans::down, &PathMeans::up}) {
    for (const PathMeans& sum : sums) add_scaled((means.*part).data(), 1, (sum.*part).data(), days);
    for (double& value : means.*part) value /= static_cast<double>(paths);
  }
  means.whole =
      std::all_of(sums.begin(), sums.end(), [](const PathMeans& sum) { return sum.whole; });
  return means;
}

std::vector<SampleRisk> sample_risks(const double* values, std::size_t samples, std::size_t size,
                                     const RiskRequest& request, TaskRunner& runner) {
  std::vector<SampleRisk> risks(samples * request.levels.size());
  runner.run(samples, [&](std::size_t sample) {
    std::vector<double> own(size);
    for (std::size_t i = 0; i < size; ++i) own[i] = values[i * samples + sample];
    add_tail_risks(own, request, &risks[sample * request.levels.size()]);
    runner.advance(1);
  });
  return risks;
}

PathRisks path_risks(const double* returns, std::size_t days, std::size_t paths, ReturnUnit unit,
                     const RiskRequest& request, const std::vector<double>& fan_probabilities,
                     TaskRunner& runner) {
  const std::size_t levels = request.levels.size(), bands = fan_probabilities.size();
  PathRisks risks{std::vector<SampleRisk>(days * levels), std::vector<SampleRisk>(days * levels),
                  std::vector<double>(days * bands), std::vector<double>(paths)};
  const double compounding = unit.logarithmic ? 0 : 1 / unit.scale;
  // A day's own returns, and then its cumulative ones.
  std::vector<std::vector<double>> rows(2 * std::min(days, kDaysAtOnce),
                                        std::vector<double>(paths));
  for (std::size_t first = 0; first < days; first += kDaysAtOnce) {
    const std::size_t count = std::min(kDaysAtOnce, days - first);
    for (std::size_t path = 0; path < paths; ++path) {
      double total = risks.totals[path];
      for (std::size_t i = 0; i < count; ++i) {
        const double x = rows[2 * i][path] = returns[path * days + first + i];
        rows[2 * i + 1][path] = total += x * (1 + compounding * total);
      }
      risks.totals[path] = total;
    }
    runner.run(count, [&](std::size_t i) {
      const std::size_t day = first + i;
      std::vector<double>& totals = rows[2 * i + 1];
      const auto shown = static_cast<std::ptrdiff_t>(std::min(paths, kMostFanPaths));
      add_fan({totals.begin(), totals.begin() + shown}, fan_probabilities,
              risks.fan.data() + day * bands);
      add_tail_risks(rows[2 * i], request, &risks.daily[day * levels]);
      add_tail_risks(totals, request, &risks.cumulative[day * levels]);
    });
    runner.advance();
  }
  return risks;
}

}  // namespace limitvol
