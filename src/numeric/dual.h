// A number with its derivatives by a few inputs, for short calculations with many branches.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace limitvol {

struct Dual {
  static constexpr std::size_t kInputs = 6;

  Dual(double constant = 0) : value(constant) {}

  // The chain rule for a function of this number and `other`, with the given partial derivatives.
  Dual then(double result, double by_this, const Dual& other = {}, double by_other = 0) const {
    Dual next(result);
    for (std::size_t i = 0; i < kInputs; ++i) {
      next.slope[i] = by_this * slope[i] + by_other * other.slope[i];
    }
    return next;
  }

  friend Dual operator+(const Dual& a, const Dual& b) { return a.then(a.value + b.value, 1, b, 1); }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return a.then(a.value - b.value, 1, b, -1);
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return a.then(a.value * b.value, b.value, b, a.value);
  }
  friend Dual operator/(const Dual& a, const Dual& b) {
    const double ratio = a.value / b.value;
    return a.then(ratio, 1 / b.value, b, -ratio / b.value);
  }
  friend Dual log(const Dual& a) { return a.then(std::log(a.value), 1 / a.value); }
  friend Dual logistic(const Dual& a) {
    const double share = 1 / (1 + std::exp(-a.value));
    return a.then(share, share * (1 - share));
  }

  double value;
  std::array<double, kInputs> slope{};
};

inline Dual lesser(const Dual& a, const Dual& b) { return b.value < a.value ? b : a; }
inline Dual greater(const Dual& a, const Dual& b) { return b.value > a.value ? b : a; }

}  // namespace limitvol
