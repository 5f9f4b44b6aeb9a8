// Carries what the simulations of every daily model need from R, and their paths back.
#pragma once

#include <Rcpp/Lightest>
#include <functional>

#include "model/daily/schedule.h"

namespace limitvol {

// `days` comes from schedule().
Schedule schedule_from_r(const Rcpp::List& days);

// `options` comes from core_paths(). Gives each day's means over the paths, and the `values` and
// whatever else it asks to keep, with a row for each day and a column for each path.
Rcpp::List simulate_to_r(const Schedule& schedule, const Rcpp::List& options,
                         const std::function<PathSource()>& make_source);

// The mean over paths of what `add_run` adds to each day's chance of a run at one side's limit. It
// has a row for each day and a column for each side.
using RunSource = std::function<void(int number, int side, RandomStream&, double* chances)>;
Rcpp::NumericMatrix runs_to_r(const Schedule& schedule, int paths, const Rcpp::List& options,
                              const RunSource& add_run);

}  // namespace limitvol
