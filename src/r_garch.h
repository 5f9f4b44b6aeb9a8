// Reads a GARCH model and its observations from the lists that R builds. The results point into
// those lists.
#pragma once

#include <Rcpp/Lightest>

#include "model/garch/garch_fit.h"
#include "r_lists.h"

namespace limitvol {

GarchModel garch_model_from_r(const Rcpp::List& model);
Presample presample_from_r(const Rcpp::NumericVector& values);
Observations observations_from_r(const Rcpp::List& seen);
// `table` is parameter_table()'s: a start in each column of `starts`, and the bounds.
GarchSearch search_from_r(const GarchModel& model, const Rcpp::List& table,
                          const Rcpp::List& control);

}  // namespace limitvol
