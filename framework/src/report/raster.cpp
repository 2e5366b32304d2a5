#include "report/raster.hpp"

#include <algorithm>
#include <cmath>

namespace zpost {
namespace {

/// The first of `count` pixels whose middle is not before `position`.
int first_pixel(double position, int count) {
  return position > 0 ? static_cast<int>(std::ceil(std::min<double>(position - 0.5, count))) : 0;
}

class Canvas {
 public:
  explicit Canvas(const Camera& camera) : width_(camera.width), height_(camera.height) {
    const std::size_t size = static_cast<std::size_t>(width_) * static_cast<std::size_t>(height_);
    raster_.facets.assign(size, Raster::nothing);
    raster_.nearness.assign(size, -Box::far);
  }

  void fill_disc(Index facet, const Vector3& centre, double radius) {
    const int end = first_pixel(centre[1] + radius, height_);
    for (int row = first_pixel(centre[1] - radius, height_); row < end; ++row) {
      const double dy = row + 0.5 - centre[1];
      const double half = std::sqrt(std::max(0.0, radius * radius - dy * dy));
      fill_span(facet, row, {centre[0] - half, centre[2]}, {centre[0] + half, centre[2]});
    }
  }

  void fill_polygon(Index facet, std::span<const Vector3> corners) {
    Box box;
    for (const Vector3& corner : corners) box.add(corner);
    if (first_pixel(box.low[0], width_) == first_pixel(box.high[0], width_)) return;
    const int end = first_pixel(box.high[1], height_);
    for (int row = first_pixel(box.low[1], height_); row < end; ++row) {
      find_crossings(corners, row + 0.5);
      for (std::size_t k = 0; k + 1 < crossings_.size(); k += 2) {
        fill_span(facet, row, crossings_[k], crossings_[k + 1]);
      }
    }
  }

  Raster take() { return std::move(raster_); }

 private:
  struct Crossing {
    double x;
    double nearness;
  };

  void find_crossings(std::span<const Vector3> corners, double y) {
    crossings_.clear();
    for (std::size_t k = 0; k < corners.size(); ++k) {
      // Always from the upper end, so that neighbours agree on their edge and leave no gap.
      const auto [a, b] =
          std::minmax(corners[k], corners[(k + 1) % corners.size()],
                      [](const Vector3& p, const Vector3& q) { return p[1] < q[1]; });
      if (!(a[1] <= y && y < b[1])) continue;
      const double t = (y - a[1]) / (b[1] - a[1]);
      crossings_.push_back({a[0] + t * (b[0] - a[0]), a[2] + t * (b[2] - a[2])});
    }
    std::sort(crossings_.begin(), crossings_.end(),
              [](const Crossing& a, const Crossing& b) { return a.x < b.x; });
  }

  void fill_span(Index facet, int row, Crossing from, Crossing to) {
    const double slope = (to.nearness - from.nearness) / (to.x - from.x);
    const int end = first_pixel(to.x, width_);
    for (int column = first_pixel(from.x, width_); column < end; ++column) {
      const std::size_t pixel = static_cast<std::size_t>(row) * width_ + column;
      const double nearness = from.nearness + slope * (column + 0.5 - from.x);
      if (nearness <= raster_.nearness[pixel]) continue;
      raster_.nearness[pixel] = nearness;
      raster_.facets[pixel] = facet;
    }
  }

  int width_;
  int height_;
  Raster raster_;
  std::vector<Crossing> crossings_;
};

}  // namespace

Vector3 turned(const Orientation& orientation, const Vector3& point) {
  const auto along = [&](const Vector3& axis) {
    return axis[0] * point[0] + axis[1] * point[1] + axis[2] * point[2];
  };
  return {along(orientation[0]), along(orientation[1]), along(orientation[2])};
}

Vector3 Camera::place(const Vector3& turned_point) const {
  return {width / 2.0 + (turned_point[0] - centre[0]) / pixel,
          height / 2.0 - (turned_point[1] - centre[1]) / pixel,
          (turned_point[2] - centre[2]) / pixel};
}

Camera Camera::resampled(double factor) const {
  return {orientation, centre, pixel / factor, static_cast<int>(width * factor),
          static_cast<int>(height * factor)};
}

Raster render(const Scene& scene, const Camera& camera, std::span<const double> rank) {
  Canvas canvas(camera);
  const double radius = std::clamp(0.4 * scene.dot_spacing / camera.pixel, 1 + camera.width / 600.0,
                                   2 + camera.width / 80.0);
  std::vector<Vector3> corners;
  for (Index facet = 0; facet < scene.elements.size(); ++facet) {
    corners.clear();
    for (const Index point : scene.facet(facet)) {
      Vector3& corner = corners.emplace_back(camera.project(scene.points[point]));
      if (!rank.empty()) corner[2] = std::fmax(rank[scene.elements[facet]], -1);
    }
    corners.size() == 1 ? canvas.fill_disc(facet, corners[0], radius)
                        : canvas.fill_polygon(facet, corners);
  }
  return canvas.take();
}

}  // namespace zpost
