#include "common/gauss_legendre.hpp"

#include <cmath>
#include <numbers>

namespace zpost::plugins {

std::vector<Abscissa> gauss_legendre(std::size_t points) {
  const auto degree = static_cast<unsigned>(points);
  std::vector<Abscissa> rule;
  for (unsigned i = 0; i < degree; ++i) {
    double x = -std::cos(std::numbers::pi * (i + 0.75) / (degree + 0.5));
    double slope = 1;
    for (int iteration = 0; iteration < 6; ++iteration) {
      const double value = std::legendre(degree, x);
      slope = degree * (x * value - std::legendre(degree - 1, x)) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

std::vector<Abscissa> half_gauss_legendre(std::size_t points) {
  std::vector<Abscissa> half;
  for (const Abscissa& point : gauss_legendre(2 * points)) {
    if (point.position > 0.5) half.push_back({2 * point.position - 1, 2 * point.weight});
  }
  return half;
}

}  // namespace zpost::plugins
