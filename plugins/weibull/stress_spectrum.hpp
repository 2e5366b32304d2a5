// A stress field, boiled down so that sum(dV h^m) is cheap for any m.
//
// The points go into narrow bins of h. With h = c (1 + u) in the bin of centre c, the binomial
// series gives sum(dV h^m) = c^m sum_j binomial(m, j) sum(dV u^j), and |u| <= 1/2048.
#pragma once

#include <zpost/process.hpp>

namespace zpost::plugins {

class StressSpectrum {
 public:
  /// The series is cut after 8 terms, which changes sigma_w by less than 1e-14 up to m = 200, and
  /// by 3e-8 at this one.
  static constexpr double largest_modulus = 2000;

  StressSpectrum() = default;
  /// Stresses below 2^-64 of `largest` are left out.
  StressSpectrum(Context& context, std::span<const double> h, std::span<const double> volumes,
                 double largest);

  [[nodiscard]] double weibull_stress(double m, double v0) const;

  using Moments = std::array<double, 8>;

 private:
  std::vector<double> centres_;
  std::vector<Moments> moments_;
};

}  // namespace zpost::plugins
