// Maximum likelihood for a GARCH model.
#pragma once

#include <vector>

#include "model/garch/coordinates.h"
#include "model/garch/garch_likelihood.h"
#include "numeric/tasks.h"

namespace limitvol {

struct GarchFit {
  Optimum optimum;  // in the search's coordinates
  Vector theta;
  std::vector<int> bound;  // for each coordinate: -1 on its lower bound, 1 on its upper, or 0
};

// A start is a whole parameter vector, with the fixed values in place.
struct GarchSearch {
  Coordinates coordinates;
  std::vector<Vector> starts;
  Effort effort;
};

// Climbs from one start.
GarchFit fit_from(GarchLikelihood& likelihood, const Coordinates& coordinates, const Vector& start,
                  Effort effort, TaskRunner& runner);

// Climbs from the best start, and from the others only if that ends badly or on a bound, or if
// the returns hardly cluster. The last start has the least memory.
GarchFit fit_garch(GarchLikelihood& likelihood, const GarchSearch& search, TaskRunner& runner);

// For a likelihood with several maxima: climbs from every start, in parallel, and then from the
// best summit with each cluster in turn replaced by that of each other summit. Returns
// the summits, highest first; only that one has its Hessian.
std::vector<GarchFit> fit_clustered(const GarchLikelihood& likelihood, const GarchSearch& search,
                                    TaskRunner& runner);

// Whichever of those two suits the model.
std::vector<GarchFit> find_summits(GarchLikelihood& likelihood, const GarchSearch& search,
                                   TaskRunner& runner);

// Empty unless the fit has a Hessian, and lies at a maximum inside the bounds.
Vector reusable_curvature(const GarchFit& fit);

// Starts from the estimates and any curvature of nearly the same data, and searches afresh only if
// that ends badly. The result's Hessian may be missing.
GarchFit refit(GarchLikelihood& likelihood, const GarchSearch& search, const Vector& nearby,
               const Vector& curvature, TaskRunner& runner);

}  // namespace limitvol
