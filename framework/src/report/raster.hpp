// Which facet of a scene each pixel sees. A picture's size is then that of its pixels, whatever
// the size of the mesh.
#pragma once

#include "report/scene.hpp"

namespace zpost {

/// Unit vectors to the right, upwards, and towards the viewer.
using Orientation = std::array<Vector3, 3>;

/// The point's coordinates along those three.
Vector3 turned(const Orientation& orientation, const Vector3& point);

/// A parallel projection.
struct Camera {
  Orientation orientation{};
  /// The middle of the picture, as turned() gives it.
  Vector3 centre{};
  /// The length in the model of a pixel's side.
  double pixel = 1;
  int width = 0;
  int height = 0;

  /// In pixels: from the left, from the top, and towards the viewer.
  [[nodiscard]] Vector3 place(const Vector3& turned_point) const;
  [[nodiscard]] Vector3 project(const Vector3& point) const {
    return place(turned(orientation, point));
  }
  /// The same view with `factor` times as many pixels each way.
  [[nodiscard]] Camera resampled(double factor) const;
};

/// Row by row from the top.
struct Raster {
  static constexpr Index nothing = std::numeric_limits<Index>::max();
  std::vector<Index> facets;
  std::vector<double> nearness;
};

/// With a `rank` for each element, higher ranks hide lower ones, wherever they lie. NaN is lowest.
Raster render(const Scene& scene, const Camera& camera, std::span<const double> rank = {});

}  // namespace zpost
