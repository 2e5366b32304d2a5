// In a total Lagrange job, codes 311 and 411 may hold the second Piola-Kirchhoff stress. The file
// does not tell, but the difference from Cauchy's stress is of the order of the strain.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model.hpp"

namespace zpost::readers::marc {
namespace {

/// A hundredth of the stress is a fifth of the risk at m = 20.
constexpr double small_strain = 0.01;

/// The largest change of length between an element's first corner and its others.
double largest_strain(const Mesh& mesh, std::span<const Vector3> displacements) {
  double largest = 0;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    const std::span<const Index> corners = mesh.nodes(e).first(corner_count(mesh.type(e).shape));
    for (const Index corner : corners) {
      double before = 0;
      double after = 0;
      for (std::size_t k = 0; k < 3; ++k) {
        const double side = mesh.coordinates()[corner][k] - mesh.coordinates()[corners[0]][k];
        const double moved = side + displacements[corner][k] - displacements[corners[0]][k];
        before += side * side;
        after += moved * moved;
      }
      if (before > 0) largest = std::max(largest, std::abs(std::sqrt(after / before) - 1));
    }
  }
  return largest;
}

}  // namespace

void check_stress_measure(const Model& model, std::int64_t code, ReaderContext& context) {
  const std::size_t maps = model.domains[0].file->increments.size();
  if (code == cauchy_stress_code || maps == 0) return;
  std::vector<Vector3> displacements;
  try {
    displacements = read_displacements(model, maps - 1);
  } catch (const Error&) {
    return;  // A job that uses them reports it.
  }
  if (displacements.empty()) return;
  const double strain = largest_strain(*model.mesh, displacements);
  if (strain <= small_strain) return;
  context.warn(
      fmt::format("the last map has strains of {:.2g} %, and in a total Lagrange job post code {} "
                  "may differ that much from the true stress. Ask Marc for code {} (Cauchy stress)",
                  100 * strain, code, cauchy_stress_code));
}

}  // namespace zpost::readers::marc
