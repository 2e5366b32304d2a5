#pragma once

#include <cstddef>
#include <vector>

namespace zpost::plugins {

struct Abscissa {
  double position = 0;
  double weight = 0;
};

/// The Gauss-Legendre rule on [0, 1], ascending.
std::vector<Abscissa> gauss_legendre(std::size_t points);

/// The half on [0, 1] of the rule with twice the points on [-1, 1]: for an even function it has
/// the accuracy of the whole.
std::vector<Abscissa> half_gauss_legendre(std::size_t points);

}  // namespace zpost::plugins
