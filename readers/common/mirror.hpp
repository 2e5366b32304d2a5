// Exchanging the first two natural coordinates turns an element's Jacobian the other way round.
#pragma once

#include <algorithm>
#include <vector>
#include <zpost/element.hpp>

namespace zpost::readers {

/// For each node of the mirrored element, its place in the original.
inline std::vector<std::size_t> mirrored_nodes(Shape shape) {
  const std::span<const Vector3> nodes = reference_nodes(shape);
  std::vector<std::size_t> places;
  for (const Vector3& node : nodes) {
    const auto twin = std::find(nodes.begin(), nodes.end(), Vector3{node[1], node[0], node[2]});
    places.push_back(static_cast<std::size_t>(twin - nodes.begin()));
  }
  return places;
}

/// The same points in the same order, in the mirrored element's coordinates.
inline std::vector<QuadraturePoint> mirrored_rule(std::vector<QuadraturePoint> rule) {
  for (QuadraturePoint& point : rule) std::swap(point.position[0], point.position[1]);
  return rule;
}

}  // namespace zpost::readers
