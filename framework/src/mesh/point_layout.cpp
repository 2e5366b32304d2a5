#include "mesh/point_layout.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace zpost {
namespace {

/// The Gauss-Lobatto rule on [-1, 1], by Newton's method from Chebyshev's points.
std::vector<QuadraturePoint> lobatto_rule(unsigned degree) {
  std::vector<QuadraturePoint> rule;
  for (unsigned i = 0; i <= degree; ++i) {
    double x = -std::cos(std::numbers::pi * i / degree);
    for (int iteration = 0; iteration < 30 && i > 0 && i < degree; ++iteration) {
      const double value = std::legendre(degree, x);
      x -= (x * value - std::legendre(degree - 1, x)) / ((degree + 1) * value);
    }
    rule.push_back({{x}, 2 / (degree * (degree + 1) * std::pow(std::legendre(degree, x), 2))});
  }
  return rule;
}

}  // namespace

// Lobatto's rule includes the layers themselves, where the stress is largest. The degrees keep
// the integral of a bending stress to the power 50 within 1e-6.
std::vector<ShellLevel> shell_levels(std::size_t layers) {
  if (layers == 1) return {{}};
  const auto gaps = static_cast<double>(layers - 1);
  const auto degree = static_cast<unsigned>(std::max(4.0, std::ceil(24 / std::sqrt(gaps))));
  const std::vector<QuadraturePoint> rule = lobatto_rule(degree);
  std::vector<ShellLevel> levels;
  for (std::size_t gap = 0; gap + 1 < layers; ++gap) {
    for (const QuadraturePoint& point : rule) {
      const double fraction = (point.position[0] + 1) / 2;
      const double share = point.weight / (2 * gaps);
      if (gap > 0 && fraction == 0) {
        levels.back().share += share;
      } else {
        levels.push_back(
            {2 * (static_cast<double>(gap) + fraction) / gaps - 1, share, gap, fraction});
      }
    }
  }
  return levels;
}

PointLayout::PointLayout(const Mesh& mesh) : mesh_(&mesh), offsets_(mesh.element_ids().size() + 1) {
  for (const ElementType& element_type : mesh.types()) {
    Type& type = types_.emplace_back();
    type.levels = shell_levels(element_type.layers);
    for (const QuadraturePoint& point : element_type.rule) {
      for (const ShellLevel& level : type.levels)
        type.weights.push_back(point.weight * level.share);
    }
  }
  for (Index e = 0; e + 1 < offsets_.size(); ++e) offsets_[e + 1] = offsets_[e] + weights(e).size();
}

PointName PointLayout::name_of(std::size_t point) const {
  const auto after = std::upper_bound(offsets_.begin(), offsets_.end(), point);
  const auto element = static_cast<Index>(after - offsets_.begin() - 1);
  const std::span<const ShellLevel> through = levels(element);
  const std::size_t within = point - offsets_[element];
  PointName name{mesh_->element_ids()[element], static_cast<int>(within / through.size() + 1)};
  if (mesh_->type(element).kind == Kind::shell) name.zeta = through[within % through.size()].zeta;
  return name;
}

void PointLayout::interpolate(std::span<const double> stored, std::span<double> result) const {
  std::size_t point = 0;
  for (Index e = 0; e + 1 < offsets_.size(); ++e) {
    const std::size_t layers = mesh_->type(e).layers;
    for (std::size_t i = mesh_->value_offsets()[e]; i < mesh_->value_offsets()[e + 1];
         i += layers) {
      for (const ShellLevel& level : levels(e)) {
        const double below = stored[i + level.below];
        result[point++] =
            layers == 1 ? below : std::lerp(below, stored[i + level.below + 1], level.fraction);
      }
    }
  }
}

}  // namespace zpost
