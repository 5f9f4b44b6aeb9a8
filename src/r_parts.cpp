// Hands R the table of laws and recursions, and what follows from a recursion's expected step.
#include "model/garch/long_run.h"
#include "model/latent/latent_prior.h"
#include "r_garch.h"
#include "r_law.h"

namespace limitvol {
namespace {

using Rcpp::Named;

Rcpp::NumericVector pair(Bounds range) { return {range.lower, range.upper}; }

Rcpp::List parameters_to_r(const std::vector<Parameter>& parameters) {
  const std::array<const char*, 4> lags{"first", "all", "shocks", "variances"};
  Rcpp::List result;
  for (const Parameter& p : parameters) {
    result.push_back(
        Rcpp::List::create(Named("name") = p.name, Named("search") = pair(p.search),
                           Named("possible") = pair(p.possible), Named("typical") = p.typical,
                           Named("starts") = p.starts, Named("prior") = pair(p.prior.usual),
                           Named("widest_prior") = pair(p.prior.widest),
                           Named("lags") = lags[static_cast<int>(p.lags)],
                           Named("memory") = p.memory, Named("tail_power") = p.tail_power,
                           Named("bounded_alone") = p.bounded_alone, Named("partner") = p.partner,
                           Named("partner_sign") = p.partner_sign, Named("at_lower") = p.at_lower,
                           Named("at_upper") = p.at_upper),
        p.name);
  }
  return result;
}

}  // namespace
}  // namespace limitvol

// [[Rcpp::export(rng = false)]]
Rcpp::List core_parts() {
  using namespace limitvol;
  Rcpp::List laws, recursions;
  for (const LawFacts& law : law_table()) {
    laws.push_back(Rcpp::List::create(Named("number") = static_cast<int>(laws.size()),
                                      Named("label") = law.label,
                                      Named("parameters") = parameters_to_r(law.parameters),
                                      Named("cusp") = law.cusp),
                   law.name);
  }
  const std::array<const char*, 4> scales{"variance", "deviation", "log variance", "power"};
  for (const RecursionFacts& recursion : recursion_table()) {
    recursions.push_back(
        Rcpp::List::create(Named("number") = static_cast<int>(recursions.size()),
                           Named("label") = recursion.label,
                           Named("parameters") = parameters_to_r(recursion.parameters),
                           Named("scale") = scales[static_cast<int>(recursion.scale)],
                           Named("score_test") = recursion.score_test == ScoreTest::kHolds,
                           Named("latent") = latent_kind(recursion).has_value()),
        recursion.name);
  }
  return Rcpp::List::create(Named("laws") = laws, Named("recursions") = recursions);
}

// For each column of parameters.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_persistence(const Rcpp::List& model, const Rcpp::NumericMatrix& theta) {
  using namespace limitvol;
  const GarchModel garch = garch_model_from_r(model);
  Rcpp::NumericVector result(theta.ncol());
  for (int j = 0; j < theta.ncol(); ++j) {
    result[j] = persistence(GarchEquations(garch, &theta(0, j), 0).variance);
  }
  return result;
}

// For each of the law's sigmas, with the regressors adding `outside`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_drift(const Rcpp::List& model, const Rcpp::NumericVector& theta,
                               const Rcpp::List& law, double outside) {
  using namespace limitvol;
  const GarchEquations equations(garch_model_from_r(model), theta.begin(), 0);
  Rcpp::NumericVector result(Rf_xlength(law["sigma"]));
  for_each_law(law, result.size(), [&](R_xlen_t i, const LimitedLaw& day) {
    result[i] = drift(equations.variance, day, outside);
  });
  return result;
}
