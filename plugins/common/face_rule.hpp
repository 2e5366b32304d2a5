// Quadrature on the faces of an element type, with extrapolation from its integration points.
#pragma once

#include <vector>
#include <zpost/element.hpp>

namespace zpost::plugins {

struct FaceRule {
  struct Sample {
    double weight = 0;
    /// Of the face's own nodes.
    std::vector<ShapeValue> shape{};
    /// The value here is the sum of these times the values at the element's integration points.
    std::vector<double> extrapolation{};
  };
  Face face{};
  std::vector<Sample> samples{};
};

/// One for each of faces(), with `order` points along each direction. A plane-stress element or a
/// shell has one more: its own area, which stands for its front and its back.
std::vector<FaceRule> face_rules(const ElementType& type, std::size_t order);

}  // namespace zpost::plugins
