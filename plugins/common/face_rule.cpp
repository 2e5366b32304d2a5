#include "common/face_rule.hpp"

#include <cmath>
#include <numeric>

#include "common/gauss_legendre.hpp"

namespace zpost::plugins {
namespace {

/// A triangle is taken as a collapsed square.
std::vector<QuadraturePoint> product_rule(Shape shape, std::size_t order) {
  const std::vector<Abscissa> line = gauss_legendre(order);
  std::vector<QuadraturePoint> rule;
  for (const auto& [u, weight] : line) {
    if (dimension(shape) == 1) {
      rule.push_back({{2 * u - 1}, 2 * weight});
      continue;
    }
    for (const auto& [v, across] : line) {
      rule.push_back(corner_count(shape) == 3
                         ? QuadraturePoint{{u, (1 - u) * v}, (1 - u) * weight * across}
                         : QuadraturePoint{{2 * u - 1, 2 * v - 1}, 4 * weight * across});
    }
  }
  return rule;
}

/// The lowest polynomials that the first `known` positions tell apart, orthonormal over those, by
/// their values at all the positions. So 8 points of a brick give the trilinear ones, 27 the
/// triquadratic ones, and 4 of a tetrahedron the linear ones.
std::vector<std::vector<double>> polynomials(std::span<const Vector3> positions,
                                             std::size_t known) {
  std::vector<std::vector<double>> basis;
  const auto product = [&](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.data(), a.data() + known, b.data(), 0.0);
  };
  const auto try_monomial = [&](int i, int j, int k) {
    std::vector<double> values;
    for (const Vector3& x : positions)
      values.push_back(std::pow(x[0], i) * std::pow(x[1], j) * std::pow(x[2], k));
    for (const std::vector<double>& earlier : basis) {
      const double overlap = product(values, earlier);
      for (std::size_t p = 0; p < values.size(); ++p) values[p] -= overlap * earlier[p];
    }
    const double norm = std::sqrt(product(values, values));
    if (norm < 1e-5) return;
    for (double& value : values) value /= norm;
    basis.push_back(std::move(values));
  };
  constexpr int highest_degree = 6;
  for (int degree = 0; degree <= highest_degree && basis.size() < known; ++degree) {
    for (int i = 0; i <= degree; ++i) {
      for (int j = 0; i + j <= degree; ++j) try_monomial(i, j, degree - i - j);
    }
  }
  return basis;
}

FaceRule face_rule(const ElementType& type, const Face& face, std::size_t order) {
  FaceRule rule{face};
  std::vector<Vector3> positions;
  for (const QuadraturePoint& point : type.rule) positions.push_back(point.position);
  for (const QuadraturePoint& point : product_rule(face.shape, order)) {
    rule.samples.push_back({point.weight, shape_functions(face.shape, point.position)});
    Vector3& position = positions.emplace_back();
    for (std::size_t n = 0; n < node_count(face.shape); ++n) {
      const Vector3& node = reference_nodes(type.shape)[face.nodes.at(n)];
      for (std::size_t k = 0; k < 3; ++k)
        position[k] += rule.samples.back().shape[n].value * node[k];
    }
  }
  const std::size_t known = type.rule.size();
  for (const std::vector<double>& polynomial : polynomials(positions, known)) {
    for (std::size_t s = 0; s < rule.samples.size(); ++s) {
      std::vector<double>& weights = rule.samples[s].extrapolation;
      weights.resize(known);
      for (std::size_t p = 0; p < known; ++p) weights[p] += polynomial[known + s] * polynomial[p];
    }
  }
  return rule;
}

}  // namespace

std::vector<FaceRule> face_rules(const ElementType& type, std::size_t order) {
  std::vector<FaceRule> rules;
  for (const Face& face : faces(type.shape)) rules.push_back(face_rule(type, face, order));
  if (!rules.empty() && (type.kind == Kind::plane_stress || type.kind == Kind::shell)) {
    rules.push_back(face_rule(type, {type.shape, {0, 1, 2, 3, 4, 5, 6, 7}}, order));
  }
  return rules;
}

}  // namespace zpost::plugins
