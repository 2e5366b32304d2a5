// The faces of a region that belong to no other element of the mesh, less *exclude_faces.
#pragma once

#include <functional>
#include <vector>
#include <zpost/process.hpp>

#include "common/face_rule.hpp"

namespace zpost::plugins {

struct SurfacePoint {
  /// The index in the block of its element's first point.
  std::size_t first_point = 0;
  /// With thickness and symmetry.
  double area = 0;
  /// Orthonormal, in the face.
  std::array<Vector3, 2> tangents{};
  /// See FaceRule::Sample. Not for shells.
  std::span<const double> extrapolation{};
};

class FreeSurface {
 public:
  void declare(Declaration& declaration);
  /// Faces get `order` points along each direction.
  void prepare(Setup& setup, std::size_t order = 3);

  /// Always in the same order. May be called inside a sweep.
  void for_each_point(const Context& context, const Block& block,
                      const std::function<void(const SurfacePoint&)>& visit) const;
  /// Of the region, with thickness and symmetry.
  [[nodiscard]] double area(Context& context) const;
  /// Warns if the model has planes of symmetry that nothing excludes.
  void check_symmetry(Context& context) const;

 private:
  void exclude(Setup& setup, Arguments& name, std::span<const ElementFace> candidates);

  Arguments excluded_sets_;
  /// By element type.
  std::vector<std::vector<FaceRule>> rules_;
  /// For each element, a bit for each of its rules that counts.
  std::vector<std::uint8_t> free_;
};

}  // namespace zpost::plugins
