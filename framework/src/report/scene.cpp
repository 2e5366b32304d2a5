#include "report/scene.hpp"

#include <algorithm>
#include <cmath>

namespace zpost {
namespace {

/// Calls `visit` with the index of each node round a flat shape, mid-side nodes included.
template <class Visit>
void walk_round(Shape shape, const Visit& visit) {
  const std::size_t corners = corner_count(shape);
  for (std::size_t k = 0; k < corners; ++k) {
    visit(k);
    if (node_count(shape) > corners) visit(corners + k);
  }
}

void add_corner(Scene& scene, Index point) {
  scene.corners.push_back(point);
  scene.box.add(scene.points[point]);
}

void end_facet(Scene& scene, Index element) {
  scene.elements.push_back(element);
  scene.offsets.push_back(scene.corners.size());
}

double even_spacing(const Box& box, std::size_t count) {
  Vector3 size = box.size();
  std::sort(size.begin(), size.end());
  const auto dots = static_cast<double>(count);
  return std::max({size[2] / dots, std::sqrt(size[2] * size[1] / dots),
                   std::cbrt(size[2] * size[1] * size[0] / dots)});
}

/// Where the edges of a solid's faces pass upwards through the plane, which is once for each edge
/// that it cuts.
std::vector<Vector3> crossings(const Mesh& mesh, Index element, std::size_t axis, double level) {
  std::vector<Vector3> found;
  for (const Face& face : faces(mesh.type(element).shape)) {
    const auto node = [&](std::size_t k) {
      return mesh.coordinates()[mesh.nodes(element)[face.nodes.at(k)]];
    };
    const std::size_t corners = corner_count(face.shape);
    for (std::size_t k = 0; k < corners; ++k) {
      const Vector3 from = node(k);
      const Vector3 to = node((k + 1) % corners);
      if (from[axis] >= level || to[axis] < level) continue;
      const double fraction = (level - from[axis]) / (to[axis] - from[axis]);
      Vector3& point = found.emplace_back();
      for (std::size_t i = 0; i < 3; ++i) point[i] = std::lerp(from[i], to[i], fraction);
    }
  }
  return found;
}

void sort_by_angle(std::vector<Vector3>& points, std::size_t axis) {
  const std::size_t u = (axis + 1) % 3;
  const std::size_t v = (axis + 2) % 3;
  Vector3 middle{};
  for (const Vector3& point : points) {
    for (const std::size_t i : {u, v}) middle[i] += point[i] / static_cast<double>(points.size());
  }
  const auto angle = [&](const Vector3& p) {
    return std::atan2(p[v] - middle[v], p[u] - middle[u]);
  };
  std::sort(points.begin(), points.end(),
            [&](const Vector3& a, const Vector3& b) { return angle(a) < angle(b); });
}

}  // namespace

void Box::add(const Vector3& point) {
  for (std::size_t i = 0; i < 3; ++i) {
    low[i] = std::min(low[i], point[i]);
    high[i] = std::max(high[i], point[i]);
  }
}

Vector3 Box::centre() const {
  return {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2};
}

Vector3 Box::size() const { return {high[0] - low[0], high[1] - low[1], high[2] - low[2]}; }

Scene outer_surface(const Mesh& mesh) {
  Scene scene;
  scene.points.assign(mesh.coordinates().begin(), mesh.coordinates().end());
  bool has_solids = false;
  std::size_t dots = 0;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    const ElementType& type = mesh.type(e);
    const bool is_dot = type.shape == Shape::point && !type.rule.empty();
    has_solids = has_solids || dimension(type.shape) == 3;
    dots += is_dot ? 1 : 0;
    if (dimension(type.shape) != 2 && !is_dot) continue;
    walk_round(type.shape, [&](std::size_t k) { add_corner(scene, mesh.nodes(e)[k]); });
    end_facet(scene, e);
  }
  for (const ElementFace& free : has_solids ? free_faces(mesh) : std::vector<ElementFace>()) {
    const Shape shape = mesh.type(free.element).shape;
    if (dimension(shape) != 3) continue;
    const Face& face = faces(shape)[free.face];
    walk_round(face.shape, [&](std::size_t k) {
      add_corner(scene, mesh.nodes(free.element)[face.nodes.at(k)]);
    });
    end_facet(scene, free.element);
  }
  if (dots > 0) scene.dot_spacing = even_spacing(scene.box, dots);
  return scene;
}

Scene section(const Mesh& mesh, std::size_t axis, double level) {
  Scene scene;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    if (dimension(mesh.type(e).shape) != 3) continue;
    std::vector<Vector3> polygon = crossings(mesh, e, axis, level);
    if (polygon.size() < 3) continue;
    sort_by_angle(polygon, axis);
    for (const Vector3& point : polygon) {
      scene.points.push_back(point);
      add_corner(scene, static_cast<Index>(scene.points.size() - 1));
    }
    end_facet(scene, e);
  }
  return scene;
}

Vector3 mean_of(std::span<const Vector3> points, std::span<const Index> chosen) {
  Vector3 mean{};
  for (const Index point : chosen) {
    for (std::size_t i = 0; i < 3; ++i) mean[i] += points[point][i];
  }
  for (double& coordinate : mean) coordinate /= static_cast<double>(chosen.size());
  return mean;
}

}  // namespace zpost
