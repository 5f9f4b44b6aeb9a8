// The variance equations. Each moves a state, the variance or for EGARCH its log:
//   state[t] = omega + regressors + sum of news(e[t-i], state[t-i]) + sum of beta * state[t-j]
#pragma once

#include <cstddef>

namespace limitvol {

enum class VarianceKind { kGarch, kGjr, kEgarch, kNgarch };

// Columns that lie `stride` apart.
struct Regressors {
  const double* values = nullptr;
  int count = 0;
  std::size_t stride = 0;

  const double* column(int index) const { return values + index * stride; }
};

// Parameters come in the order omega, alpha, beta, gamma (none for GARCH), regressors.
struct VarianceForm {
  VarianceKind kind = VarianceKind::kGarch;
  int shocks = 1;
  int variances = 1;
  Regressors regressors;

  int gammas() const { return kind == VarianceKind::kGarch ? 0 : shocks; }
  int first_beta() const { return 1 + shocks; }
  int first_gamma() const { return first_beta() + variances; }
  int first_regressor() const { return first_gamma() + gammas(); }
  int size() const { return first_regressor() + regressors.count; }
};

// What the equation needs beyond its own parameters. It also carries derivatives by, or of, these.
struct VarianceInputs {
  double presample = 0;      // the variance and the squared shock before the first day
  double mean_absolute = 0;  // E|z|, which EGARCH subtracts
};

struct VarianceEquation {
  VarianceForm form;
  const double* parameters = nullptr;
  VarianceInputs inputs;
  // Whether the first day's variance is the pre-sample one itself, held constant.
  bool first_is_given = false;

  // Day t's state from the days before it.
  double state_at(std::size_t t, const double* residual, const double* state) const;
  double variance_of(double state) const;

  // `variance` may be the same array as `state`, except for EGARCH.
  void forward(std::size_t days, const double* residual, double* state, double* variance) const;

  // The adjoint. Uses up `by_variance`, adds to `by_residual`, and writes `by_parameter`.
  VarianceInputs backward(std::size_t days, const double* residual, const double* state,
                          const double* variance, double* by_variance, double* by_residual,
                          double* by_parameter) const;

  // The change of each day's variance when the parameter `index` (none if negative) moves by one,
  // the residuals by `residual_change` (none if null) and the inputs by `input_change`.
  void tangent(std::size_t days, const double* residual, const double* state,
               const double* variance, int index, const double* residual_change,
               VarianceInputs input_change, double* change) const;
};

}  // namespace limitvol
