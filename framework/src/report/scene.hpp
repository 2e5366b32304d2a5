// What a picture shows of a mesh: polygons, each of one element.
#pragma once

#include <limits>
#include <zpost/mesh.hpp>

namespace zpost {

struct Box {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Vector3 low{far, far, far};
  Vector3 high{-far, -far, -far};

  void add(const Vector3& point);
  [[nodiscard]] Vector3 centre() const;
  [[nodiscard]] Vector3 size() const;
};

struct Scene {
  std::vector<Vector3> points;
  /// For each facet.
  std::vector<Index> elements;
  /// Those of a facet follow each other round it. A facet of one corner is a dot.
  std::vector<Index> corners;
  std::vector<std::size_t> offsets{0};
  Box box;
  /// The distance between neighbouring dots, if they were spread evenly over the box.
  double dot_spacing = 0;

  [[nodiscard]] std::span<const Index> facet(std::size_t k) const {
    return {corners.data() + offsets[k], corners.data() + offsets[k + 1]};
  }
};

/// Plane elements and shells, the free faces of solids, and dots for volume points.
Scene outer_surface(const Mesh& mesh);

/// The cut through the solids by the plane on which that coordinate has that value.
Scene section(const Mesh& mesh, std::size_t axis, double level);

Vector3 mean_of(std::span<const Vector3> points, std::span<const Index> chosen);

inline Vector3 centre_of(const Mesh& mesh, Index element) {
  return mean_of(mesh.coordinates(), mesh.nodes(element));
}

}  // namespace zpost
