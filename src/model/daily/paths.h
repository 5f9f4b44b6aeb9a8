// Draws many paths on threads, and reads risk from them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "model/daily/day_forecast.h"
#include "model/daily/schedule.h"
#include "numeric/tasks.h"

namespace limitvol {

// A value for each day, over all paths.
struct PathMeans {
  explicit PathMeans(std::size_t days) : mean(days), variance(days), down(days), up(days) {}

  std::vector<double> mean, variance, down, up;
  bool whole = true;  // whether every day of every path could be drawn
};

struct PathRequest {
  std::size_t days;
  int paths;
  std::uint64_t seed;
  // Gets each path with its number, in a worker thread.
  std::function<void(int, const Path&)> keep;
};

// Each path has its own random stream, and sums go in a fixed order.
PathMeans draw_paths(const PathRequest& request, const std::function<PathSource()>& make_source,
                     TaskRunner& runner);

// With the standard errors that come from the sample's size.
struct SampleRisk : TailRisk {
  double var_error = kNotANumber, es_error = kNotANumber;
};

// A value for each level of each sample. `values` holds the first of every sample, then the second.
std::vector<SampleRisk> sample_risks(const double* values, std::size_t samples, std::size_t size,
                                     const RiskRequest& request, TaskRunner& runner);

// For each day, a value for each level or probability.
struct PathRisks {
  std::vector<SampleRisk> daily, cumulative;
  std::vector<double> fan;     // quantiles of the cumulative return
  std::vector<double> totals;  // each path's return over all days
};

// `returns` holds one path after another.
PathRisks path_risks(const double* returns, std::size_t days, std::size_t paths, ReturnUnit unit,
                     const RiskRequest& request, const std::vector<double>& fan_probabilities,
                     TaskRunner& runner);

}  // namespace limitvol
