// Nodes, faces and shape functions of each shape.
#include <cmath>
#include <zpost/element.hpp>

namespace zpost {
namespace {

// clang-format off
constexpr std::array<Vector3, 3> line_nodes{{{-1, 0, 0}, {1, 0, 0}, {0, 0, 0}}};
constexpr std::array<Vector3, 6> tri_nodes{{
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {.5, 0, 0}, {.5, .5, 0}, {0, .5, 0}}};
constexpr std::array<Vector3, 8> quad_nodes{{
    {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}, {0, -1, 0}, {1, 0, 0}, {0, 1, 0}, {-1, 0, 0}}};
constexpr std::array<Vector3, 10> tet_nodes{{
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
    {.5, 0, 0}, {.5, .5, 0}, {0, .5, 0}, {0, 0, .5}, {.5, 0, .5}, {0, .5, .5}}};
constexpr std::array<Vector3, 15> wedge_nodes{{
    {0, 0, -1}, {1, 0, -1}, {0, 1, -1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1},
    {.5, 0, -1}, {.5, .5, -1}, {0, .5, -1}, {.5, 0, 1}, {.5, .5, 1}, {0, .5, 1},
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
constexpr std::array<Vector3, 20> hex_nodes{{
    {-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1},
    {0, -1, -1}, {1, 0, -1}, {0, 1, -1}, {-1, 0, -1}, {0, -1, 1}, {1, 0, 1}, {0, 1, 1}, {-1, 0, 1},
    {-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}};

using enum Shape;
constexpr std::array<Face, 3> tri6_faces{{{line3, {0, 1, 3}}, {line3, {1, 2, 4}}, {line3, {2, 0, 5}}}};
constexpr std::array<Face, 4> quad8_faces{{
    {line3, {0, 1, 4}}, {line3, {1, 2, 5}}, {line3, {2, 3, 6}}, {line3, {3, 0, 7}}}};
constexpr std::array<Face, 4> tet10_faces{{
    {tri6, {0, 2, 1, 6, 5, 4}}, {tri6, {0, 1, 3, 4, 8, 7}},
    {tri6, {1, 2, 3, 5, 9, 8}}, {tri6, {2, 0, 3, 6, 7, 9}}}};
constexpr std::array<Face, 5> wedge15_faces{{
    {tri6, {0, 2, 1, 8, 7, 6}}, {tri6, {3, 4, 5, 9, 10, 11}}, {quad8, {0, 1, 4, 3, 6, 13, 9, 12}},
    {quad8, {1, 2, 5, 4, 7, 14, 10, 13}}, {quad8, {2, 0, 3, 5, 8, 12, 11, 14}}}};
constexpr std::array<Face, 6> hex20_faces{{
    {quad8, {0, 3, 2, 1, 11, 10, 9, 8}}, {quad8, {4, 5, 6, 7, 12, 13, 14, 15}},
    {quad8, {0, 1, 5, 4, 8, 17, 12, 16}}, {quad8, {1, 2, 6, 5, 9, 18, 13, 17}},
    {quad8, {2, 3, 7, 6, 10, 19, 14, 18}}, {quad8, {3, 0, 4, 7, 11, 16, 15, 19}}}};
// clang-format on

template <std::size_t Count>
constexpr std::array<Face, Count> linear(std::array<Face, Count> quadratic) {
  for (Face& face : quadratic) {
    face.shape = face.shape == line3 ? line2 : face.shape == tri6 ? tri3 : quad4;
  }
  return quadratic;
}
constexpr auto tri3_faces = linear(tri6_faces);
constexpr auto quad4_faces = linear(quad8_faces);
constexpr auto tet4_faces = linear(tet10_faces);
constexpr auto wedge6_faces = linear(wedge15_faces);
constexpr auto hex8_faces = linear(hex20_faces);

struct Reference {
  std::size_t dimension;
  std::size_t corners;
  std::span<const Vector3> nodes;
  std::span<const Face> faces;
};

/// In the order of Shape.
constexpr std::array<Reference, 14> references{{
    {0, 0, {}, {}},
    {0, 1, {tri_nodes.data(), 1}, {}},
    {1, 2, {line_nodes.data(), 2}, {}},
    {1, 2, line_nodes, {}},
    {2, 3, {tri_nodes.data(), 3}, tri3_faces},
    {2, 3, tri_nodes, tri6_faces},
    {2, 4, {quad_nodes.data(), 4}, quad4_faces},
    {2, 4, quad_nodes, quad8_faces},
    {3, 4, {tet_nodes.data(), 4}, tet4_faces},
    {3, 4, tet_nodes, tet10_faces},
    {3, 6, {wedge_nodes.data(), 6}, wedge6_faces},
    {3, 6, wedge_nodes, wedge15_faces},
    {3, 8, {hex_nodes.data(), 8}, hex8_faces},
    {3, 8, hex_nodes, hex20_faces},
}};

const Reference& reference(Shape shape) { return references.at(static_cast<std::size_t>(shape)); }

/// A value with its gradient, so that each formula below is written once.
struct Dual : ShapeValue {
  Dual(double constant) { value = constant; }
  friend Dual operator+(Dual a, const Dual& b) {
    a.value += b.value;
    for (std::size_t k = 0; k < 3; ++k) a.gradient[k] += b.gradient[k];
    return a;
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    Dual product(a.value * b.value);
    for (std::size_t k = 0; k < 3; ++k) {
      product.gradient[k] = a.value * b.gradient[k] + b.value * a.gradient[k];
    }
    return product;
  }
  friend Dual operator-(const Dual& a, const Dual& b) { return a + -1.0 * b; }
};
using Point = std::array<Dual, 3>;

/// Lines, quadrilaterals and bricks; the quadratic ones are serendipity elements.
Dual box_function(const Vector3& node, const Point& x, std::size_t dimension, bool quadratic) {
  Dual product = 1.0;
  Dual corner_factor = 1.0 - static_cast<double>(dimension);
  bool is_corner = true;
  for (std::size_t k = 0; k < dimension; ++k) {
    product = product * (node[k] == 0 ? 1.0 - x[k] * x[k] : 0.5 * (1.0 + node[k] * x[k]));
    corner_factor = corner_factor + node[k] * x[k];
    is_corner = is_corner && node[k] != 0;
  }
  return quadratic && is_corner ? product * corner_factor : product;
}

Dual simplex_function(const Vector3& node, const Point& x, std::size_t dimension, bool quadratic) {
  Dual product = 1.0;
  const auto include = [&](double at_node, const Dual& barycentric) {
    if (at_node == 1) product = quadratic ? barycentric * (2.0 * barycentric - 1.0) : barycentric;
    if (at_node == 0.5) product = product * 2.0 * barycentric;
  };
  double rest_at_node = 1;
  Dual rest = 1.0;
  for (std::size_t k = 0; k < dimension; ++k) {
    include(node[k], x[k]);
    rest_at_node -= node[k];
    rest = rest - x[k];
  }
  include(rest_at_node, rest);
  return product;
}

Dual wedge_function(const Vector3& node, const Point& x, bool quadratic) {
  const Dual bubble = 1.0 - x[2] * x[2];
  if (node[2] == 0) return simplex_function(node, x, 2, false) * bubble;
  const Dual product = simplex_function(node, x, 2, quadratic) * 0.5 * (1.0 + node[2] * x[2]);
  const bool is_corner = node[0] != 0.5 && node[1] != 0.5;
  if (!quadratic || !is_corner) return product;
  return product - 0.5 * simplex_function(node, x, 2, false) * bubble;
}

}  // namespace

std::span<const Vector3> reference_nodes(Shape shape) { return reference(shape).nodes; }
std::size_t corner_count(Shape shape) { return reference(shape).corners; }
std::size_t dimension(Shape shape) { return reference(shape).dimension; }
std::span<const Face> faces(Shape shape) { return reference(shape).faces; }

std::vector<ShapeValue> shape_functions(Shape shape, const Vector3& position) {
  const Reference& element = reference(shape);
  Point x{position[0], position[1], position[2]};
  for (std::size_t k = 0; k < 3; ++k) x[k].gradient[k] = 1;
  const bool quadratic = element.nodes.size() > element.corners;
  std::vector<ShapeValue> values;
  for (const Vector3& node : element.nodes) {
    if (shape == wedge6 || shape == wedge15) {
      values.push_back(wedge_function(node, x, quadratic));
    } else if (element.corners == std::size_t{1} << element.dimension) {
      values.push_back(box_function(node, x, element.dimension, quadratic));
    } else {
      values.push_back(simplex_function(node, x, element.dimension, quadratic));
    }
  }
  return values;
}

}  // namespace zpost
