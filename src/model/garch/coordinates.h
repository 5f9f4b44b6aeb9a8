// The coordinates that a fit searches over. In them every constraint is a box, and the likelihood
// is nearer to quadratic:
//   one with a partner  their declared sum, such as GJR's alpha + gamma, if both are estimated
//   a reciprocal one    -1 / value, as for the t's shape
//   a level             in units of the returns' spread, where its own unit moves with a power
//   a cluster's rate    -log(1 - rate)
//   its slope           the log of the density's rise across the cluster
#pragma once

#include <vector>

#include "inference/optimiser.h"
#include "model/garch/garch_model.h"

namespace limitvol {

// One estimated parameter. Its order of size, and the bounds of one with a partner, are those of
// its coordinate.
struct FreeParameter {
  int index;
  double lower, upper, typical;
};

class Coordinates {
 public:
  // The returns' standard deviation, and the usual distance from the mean to a limit.
  struct Sizes {
    double spread, reach;
  };

  Coordinates(const GarchModel& model, const std::vector<FreeParameter>& free, Sizes sizes);

  std::size_t size() const { return axes_.size(); }
  // Fills in all but the functions.
  Problem box() const;

  Vector point_of(const Vector& theta) const;
  void place(const double* point, Vector& theta) const;

  // The chain rule, from derivatives by all parameters to those by the coordinates.
  void pull_back(const Vector& theta, const double* by_theta, double* by_point) const;
  // The same for both sides of a symmetric matrix.
  void pull_back_matrix(const Vector& theta, const Vector& matrix, double* result) const;
  // Of the estimated parameters by the coordinates.
  Vector jacobian(const Vector& theta) const;

 private:
  enum class Kind { kPlain, kSum, kReciprocal, kLevel, kRate, kSlope };

  struct Axis {
    FreeParameter parameter;
    Kind kind = Kind::kPlain;
    bool kinked = false;
    int partner = -1;  // the other term of a sum, a level's power or a slope's rate
    double sign = 1;
  };

  Axis* axis_of(int index);
  void mark_kinks();
  void describe_recursion();
  static double warp(const Axis& axis, double value);
  Jet<1> lever(const Axis& axis, const Vector& theta) const;

  GarchModel model_;
  Sizes sizes_;
  std::vector<Axis> axes_;
  std::vector<int> position_;  // of each parameter among the coordinates, or -1
};

}  // namespace limitvol
