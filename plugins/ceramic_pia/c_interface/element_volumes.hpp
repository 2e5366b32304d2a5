// The volumes of the points of an element that a solver hands over.
#pragma once

#include <vector>
#include <zpost/mesh.hpp>

namespace zpost::plugins {

struct ElementInput {
  Id id = 0;
  /// Marc's number.
  int type = 0;
  int nodes = 0;
  /// x y z of each node. In an axisymmetric model x is the axis.
  const double* coordinates = nullptr;
  double thickness = 0;
  int layers = 1;
};

/// Of an element, or of a single point.
struct Volumes {
  /// For each point, through the whole thickness.
  std::vector<double> points{};
  std::size_t layers = 1;
  /// Marc's number; 0 for a single point.
  int type = 0;

  bool operator==(const Volumes&) const = default;
};

/// Throws Error for an unknown type, for counts that do not fit it, and for an inverted element.
Volumes element_volumes(const ElementInput& element);

/// What makes results on these volumes doubtful; empty if nothing does.
std::string doubt_about(const Volumes& volumes);

}  // namespace zpost::plugins
