#include "plane_kind.hpp"

#include <algorithm>
#include <cmath>

namespace zpost::readers::zset {
namespace {

/// The largest magnitude in the plane elements.
double peak(const DataFiles& data, const Mesh& mesh, std::size_t map, const char* variable,
            ReaderContext& context) {
  const std::span<const std::size_t> offsets = mesh.value_offsets();
  std::vector<double> values(offsets.back());
  Field field{variable, false, values};
  data.read(map, {&field, 1}, context);
  double largest = 0;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    if (mesh.type(e).kind != Kind::plane_strain) continue;
    for (std::size_t i = offsets[e]; i < offsets[e + 1]; ++i) {
      largest = std::max(largest, std::abs(values[i]));
    }
  }
  return largest;
}

/// By the first map with a load. The solver may meet sig33 = 0 only to its tolerance.
bool is_plane_stress(const DataFiles& data, const Catalog& catalog, ReaderContext& context) {
  for (std::size_t map = 0; map < catalog.maps.size(); ++map) {
    const auto peak_of = [&](const char* name) {
      return peak(data, catalog.mesh, map, name, context);
    };
    const double in_plane = std::max(peak_of("sig11"), peak_of("sig22"));
    if (in_plane > 0) return peak_of("sig33") < 0.01 * in_plane;
  }
  return false;
}

}  // namespace

void settle_plane_kind(const DataFiles& data, Catalog& catalog, ReaderContext& context) {
  const std::span<const ElementType> types = catalog.mesh.types();
  const std::vector<std::string>& names = catalog.point_variables;
  const auto has = [&](const char* name) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  const auto is_plane = [](const ElementType& type) { return type.kind == Kind::plane_strain; };
  if (!has("sig11") || !has("sig22") || std::none_of(types.begin(), types.end(), is_plane)) return;
  if (!has("sig33")) {
    context.warn(
        "the plane elements have no sig33, so plane stress is assumed. In plane strain, save sig33 "
        "too");
  } else if (!is_plane_stress(data, catalog, context)) {
    catalog.notes.emplace_back("plane strain, to judge by sig33");
    return;
  }
  catalog.notes.emplace_back("plane stress, to judge by sig33");
  for (std::size_t k = 0; k < types.size(); ++k) {
    if (!is_plane(types[k])) continue;
    ElementType type = types[k];
    type.kind = Kind::plane_stress;
    catalog.mesh.replace_type(k, std::move(type));
  }
}

}  // namespace zpost::readers::zset
