#include <algorithm>

#include "model/garch/bootstrap.h"
#include "model/garch/score_test.h"
#include "r_garch.h"
#include "r_paths.h"
#include "r_tasks.h"

namespace {

// `source` is bootstrap_source()'s list.
limitvol::BootstrapSource source_from_r(const Rcpp::List& source) {
  using namespace limitvol;
  const GarchModel model = garch_model_from_r(source["model"]);
  return {model, search_from_r(model, source["table"], source["control"]),
          schedule_from_r(source["days"]), presample_from_r(source["presample"])};
}

}  // namespace

// The parameters of each draw in a column, which is NA if the draw failed.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_bootstrap_parameters(const Rcpp::List& source, int draws,
                                              const Rcpp::List& options) {
  using namespace limitvol;
  const BootstrapSource from = source_from_r(source);
  Rcpp::NumericMatrix result(from.model.size(), draws);
  std::fill(result.begin(), result.end(), NA_REAL);
  double* values = result.begin();
  const std::uint64_t seed = seed_from_r(options);
  with_runner(options, [&](TaskRunner& runner) {
    bootstrap(from, draws, seed, runner,
              [&](std::size_t draw, GarchLikelihood& /*likelihood*/, const GarchFit& fit) {
                std::copy(fit.theta.begin(), fit.theta.end(), values + draw * fit.theta.size());
              });
  });
  return result;
}

// The score test's statistic and degrees of freedom, and the statistics of `draws` bootstrap
// series, NA where one failed.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_score_test(const Rcpp::List& source, const Rcpp::List& seen, const Rcpp::List& test,
                           int draws, const Rcpp::List& options) {
  using namespace limitvol;
  const BootstrapSource from = source_from_r(source);
  const ScoreTestDesign design{
      Rcpp::as<std::vector<int>>(test["ar"]), Rcpp::as<std::vector<int>>(test["arch"]),
      Rcpp::as<bool>(test["adjusted"]), Rcpp::as<std::vector<int>>(test["estimated"])};
  GarchLikelihood observed(from.model, observations_from_r(seen));
  const ScoreStatistic found = score_test(observed, from.search.starts.front().data(), design);
  Vector simulated(draws, NA_REAL);
  const std::uint64_t seed = seed_from_r(options);
  with_runner(options, [&](TaskRunner& runner) {
    bootstrap(from, draws, seed, runner,
              [&](std::size_t draw, GarchLikelihood& likelihood, const GarchFit& fit) {
                simulated[draw] = score_test(likelihood, fit.theta.data(), design).value;
              });
  });
  using Rcpp::Named;
  return Rcpp::List::create(Named("statistic") = found.value, Named("df") = found.degrees,
                            Named("simulated") = simulated);
}
