// The local axes of *ORIENTATION and *TRANSFORM, in which CalculiX prints by default.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <zpost/element.hpp>

namespace zpost::readers::calculix {

/// The three local unit vectors, in global components.
using Basis = std::array<Vector3, 3>;

struct Axes {
  /// If so, `a` and `b` lie on the axis, and the directions are radial, hoop and axial.
  /// If not, `a` lies on the first axis and `b` in the plane of the first two.
  bool cylindrical = false;
  Vector3 a{};
  Vector3 b{};

  /// Empty where the directions are not defined, such as on a cylinder's axis.
  [[nodiscard]] std::optional<Basis> at(const Vector3& position) const;
  /// Turns rectangular axes about one of their own, counted from 0.
  void turn(std::size_t axis, double degrees);
};

/// In place, for a vector or for a tensor in the order xx yy zz xy xz yz.
void to_global(const Basis& basis, std::span<double> components);

}  // namespace zpost::readers::calculix
