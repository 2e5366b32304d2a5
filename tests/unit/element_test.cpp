// One suite over every shape and rule.
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <zpost/error.hpp>
#include <zpost/mesh.hpp>

namespace zpost {
namespace {

struct ShapeCase {
  const char* name;
  Shape shape;
  /// How many leading coordinates are those of a simplex; the others run from -1 to 1.
  std::size_t simplex_axes;
  /// The size of each rule, and the degree that it integrates exactly.
  std::vector<std::pair<std::size_t, int>> rules;
};

void PrintTo(const ShapeCase& shape, std::ostream* out) { *out << shape.name; }

const std::vector<ShapeCase> shape_cases{
    {"line2", Shape::line2, 0, {{1, 1}, {2, 3}}},
    {"line3", Shape::line3, 0, {{3, 5}}},
    {"tri3", Shape::tri3, 2, {{1, 1}}},
    {"tri6", Shape::tri6, 2, {{3, 2}, {6, 4}}},
    {"quad4", Shape::quad4, 0, {{1, 1}, {4, 3}}},
    {"quad8", Shape::quad8, 0, {{4, 3}, {9, 5}}},
    {"tet4", Shape::tet4, 3, {{1, 1}}},
    {"tet10", Shape::tet10, 3, {{4, 2}}},
    {"wedge6", Shape::wedge6, 2, {{1, 1}, {2, 1}, {6, 2}}},
    {"wedge15", Shape::wedge15, 2, {{9, 2}, {18, 4}}},
    {"hex8", Shape::hex8, 0, {{1, 1}, {8, 3}}},
    {"hex20", Shape::hex20, 0, {{8, 3}, {27, 5}}},
};

class EachShape : public testing::TestWithParam<ShapeCase> {
 protected:
  const Shape shape = GetParam().shape;
  const std::span<const Vector3> nodes = reference_nodes(shape);

  /// The integral of a monomial over the reference element, by Dirichlet's formula.
  [[nodiscard]] double exact_integral(const std::array<int, 3>& powers) const {
    double result = 1;
    int simplex_degree = 0;
    for (std::size_t k = 0; k < dimension(shape); ++k) {
      if (k < GetParam().simplex_axes) {
        result *= std::tgamma(powers[k] + 1);
        simplex_degree += powers[k] + 1;
      } else {
        result *= powers[k] % 2 == 0 ? 2.0 / (powers[k] + 1) : 0;
      }
    }
    return result / std::tgamma(simplex_degree + 1);
  }
};

TEST_P(EachShape, FunctionsAreOneAtTheirOwnNode) {
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    const std::vector<ShapeValue> values = shape_functions(shape, nodes[n]);
    for (std::size_t k = 0; k < nodes.size(); ++k) EXPECT_NEAR(values[k].value, k == n, 1e-15);
  }
}

TEST_P(EachShape, FunctionsReproducePolynomialsAndTheirGradients) {
  const Vector3 at{0.21, dimension(shape) > 1 ? 0.34 : 0, dimension(shape) > 2 ? 0.17 : 0};
  const double curved = nodes.size() > corner_count(shape) ? 1 : 0;
  const auto linear = [](const Vector3& x) { return 1 + 2 * x[0] - 3 * x[1] + 5 * x[2]; };
  ShapeValue sum;
  const std::vector<ShapeValue> values = shape_functions(shape, at);
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    const double nodal = linear(nodes[n]) + curved * std::pow(linear(nodes[n]), 2);
    sum.value += values[n].value * nodal;
    for (std::size_t k = 0; k < 3; ++k) sum.gradient[k] += values[n].gradient[k] * nodal;
  }
  EXPECT_NEAR(sum.value, linear(at) + curved * std::pow(linear(at), 2), 1e-13);
  const Vector3 slopes{2, -3, 5};
  for (std::size_t k = 0; k < dimension(shape); ++k) {
    EXPECT_NEAR(sum.gradient[k], slopes[k] * (1 + 2 * curved * linear(at)), 1e-12);
  }
}

TEST_P(EachShape, RulesIntegratePolynomialsExactly) {
  for (const auto& [points, degree] : GetParam().rules) {
    for (int code = 0; code < std::pow(6, dimension(shape)); ++code) {
      const std::array<int, 3> powers{code % 6, code / 6 % 6, code / 36};
      if (powers[0] + powers[1] + powers[2] > degree) continue;
      double sum = 0;
      for (const auto& [x, weight] : gauss_rule(shape, points)) {
        sum += weight * std::pow(x[0], powers[0]) * std::pow(x[1], powers[1]) *
               std::pow(x[2], powers[2]);
      }
      EXPECT_NEAR(sum, exact_integral(powers), 1e-14) << points << " points, monomial " << code;
    }
  }
  EXPECT_THROW(gauss_rule(shape, 7), Error);
}

TEST_P(EachShape, FaceNodesLieWhereTheFaceShapeHasThem) {
  for (const Face& face : faces(shape)) {
    const std::size_t corners = corner_count(face.shape);
    for (std::size_t n = corners; n < node_count(face.shape); ++n) {
      const Vector3& from = nodes[face.nodes[n - corners]];
      const Vector3& to = nodes[face.nodes[(n + 1) % corners]];
      for (std::size_t k = 0; k < 3; ++k) EXPECT_EQ(nodes[face.nodes[n]][k], (from[k] + to[k]) / 2);
    }
  }
}

// By the divergence theorem, faces enclose the volume only if they close and point outwards.
TEST_P(EachShape, FacesEncloseTheElement) {
  if (dimension(shape) == 1) return;
  double volume = 0;
  std::set<std::pair<int, int>> edges;
  for (const Face& face : faces(shape)) {
    const std::size_t corners = corner_count(face.shape);
    const auto corner = [&](std::size_t n) {
      const Vector3& x = nodes[face.nodes[n]];
      return Vector3{x[0] + 3, x[1] + 5, x[2] + 7};
    };
    for (std::size_t n = 0; n < corners; ++n)
      edges.emplace(face.nodes[n], face.nodes[(n + 1) % corners]);
    const Vector3 a = corner(0);
    if (corners == 2) volume += (a[0] * corner(1)[1] - a[1] * corner(1)[0]) / 2;
    for (std::size_t n = 2; n < corners; ++n) {
      const Vector3 b = corner(n - 1);
      const Vector3 c = corner(n);
      for (std::size_t k = 0; k < 3; ++k) {
        volume += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]) / 6;
      }
    }
  }
  EXPECT_NEAR(volume, exact_integral({}), 1e-12);
  if (dimension(shape) == 3) {
    EXPECT_EQ(corner_count(shape) + faces(shape).size(), 2 + edges.size() / 2);  // Euler.
  }
}

INSTANTIATE_TEST_SUITE_P(Elements, EachShape, testing::ValuesIn(shape_cases),
                         testing::PrintToStringParamName());

Mesh two_quadrilaterals(const std::vector<Id>& second) {
  Mesh mesh;
  const std::size_t type =
      mesh.add_type({"Q", Shape::quad4, Kind::plane_stress, gauss_rule(Shape::quad4, 4)});
  for (const Id id : {1, 2, 3, 4, 5, 70'000'641}) mesh.add_node(id, {});
  mesh.add_element(9, type, std::vector<Id>{1, 2, 3, 4});
  mesh.add_element(7, type, second);
  return mesh;
}

TEST(Mesh, ResolvesSparseIdsAndSets) {
  Mesh mesh = two_quadrilaterals({2, 5, 70'000'641, 3});
  mesh.add_to_element_set("S", std::vector<Id>{7, 9, 7});
  mesh.close();
  EXPECT_EQ(mesh.nodes(1)[2], 5U);
  EXPECT_EQ(mesh.find_element(7), 1U);
  EXPECT_EQ(mesh.find_element(8), std::nullopt);
  EXPECT_EQ(mesh.element_sets().at("S"), (std::vector<Index>{0, 1}));
  EXPECT_EQ(free_faces(mesh).size(), 6U);
}

TEST(Mesh, ACollapsedEdgeIsNoFace) {
  Mesh mesh = two_quadrilaterals({2, 5, 5, 3});
  mesh.close();
  EXPECT_EQ(free_faces(mesh).size(), 5U);
}

TEST(Mesh, RefusesMissingAndRepeatedNodes) {
  EXPECT_THROW(two_quadrilaterals({2, 5, 6, 3}).close(), Error);
  EXPECT_THROW(two_quadrilaterals({2, 5, 3}), Error);
  Mesh mesh = two_quadrilaterals({2, 5, 70'000'641, 3});
  mesh.add_node(5, {});
  EXPECT_THROW(mesh.close(), Error);
}

}  // namespace
}  // namespace zpost
