#include "belonging.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace zpost::readers::calculix {
namespace {

/// The solver's axisymmetric elements are thin solids, whose points lie a little off the plane.
constexpr double tolerance = 1e-3;

double distance(const Vector3& a, const Vector3& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// What is wrong with the element's printed volume, if anything.
std::string compare_volume(const Destination& printed, Index element,
                           std::span<const Vector3> nodes, const Decoder& decoder) {
  const Mesh& mesh = *decoder.deck().mesh;
  const ElementType& type = mesh.type(element);
  // The mean of nodal thicknesses gives only a rough volume.
  if (decoder.deck().has_nodal_thickness && mesh.thickness(element) > 0) return "";
  std::vector<double> points(type.rule.size());
  decoder.geometry(element).volumes(nodes, points);
  const double own = std::accumulate(points.begin(), points.end(), 0.0) *
                     (mesh.thickness(element) > 0 ? mesh.thickness(element) : 1);
  const double found = printed.columns[0][element];
  if (std::abs(found - own) <= tolerance * std::abs(own)) return "";
  return fmt::format("the volume {:.7g} here, but {:.7g} in the deck", found, own);
}

std::string compare_positions(const Destination& printed, Index element,
                              std::span<const Vector3> nodes, const Decoder& decoder) {
  const Mesh& mesh = *decoder.deck().mesh;
  std::vector<Vector3> own(mesh.type(element).rule.size());
  decoder.geometry(element).positions(nodes, own);
  for (std::size_t p = 0; p < own.size(); ++p) {
    const std::size_t k = mesh.value_offsets()[element] + p;
    const Vector3 found{printed.columns[0][k], printed.columns[1][k], printed.columns[2][k]};
    const double scale = distance(own[p], {}) + distance(own[p], nodes[0]);
    if (distance(found, own[p]) <= tolerance * scale) continue;
    return fmt::format("point {} at ({:.7g}) here, but at ({:.7g}) in the deck", p + 1,
                       fmt::join(found, ", "), fmt::join(own[p], ", "));
  }
  return "";
}

void check_geometry(Quantity quantity, const std::vector<const Table*>& tables, Decoder& decoder,
                    ReaderContext& context) {
  if (tables.empty()) return;
  const Mesh& mesh = *decoder.deck().mesh;
  const bool of_volumes = quantity == Quantity::volume;
  const std::size_t count = of_volumes ? mesh.element_ids().size() : mesh.value_offsets().back();
  std::vector<std::vector<double>> values(printout(quantity).width, std::vector<double>(count));
  Destination printed = decoder.destination(printout(quantity).place);
  printed.columns.assign(values.begin(), values.end());
  std::vector<Vector3> nodes;
  for (const Table* table : tables) {
    decoder.decode(*table, printed, context);
    for (const Index e : mesh.element_sets().at(table->request.set)) {
      if (printed.missing[e] != 0 || mesh.type(e).rule.empty()) continue;
      gather_nodes(mesh, e, nodes);
      const std::string wrong =
          (of_volumes ? compare_volume : compare_positions)(printed, e, nodes, decoder);
      if (wrong.empty()) continue;
      throw decoder.deck().mismatch(decoder.file().at_line(table->heading),
                                    fmt::format("element {} has {}", mesh.element_ids()[e], wrong));
    }
  }
}

}  // namespace

void check_belonging(const std::vector<Increment>& increments, Decoder& decoder,
                     ReaderContext& context) {
  std::set<Request> seen;
  std::map<Quantity, std::vector<const Table*>> first_tables;
  for (const Increment& increment : increments) {
    for (const Table& table : increment.tables) {
      if (!seen.insert(table.request).second) continue;
      decoder.check_end(table);
      first_tables[table.request.quantity].push_back(&table);
    }
  }
  if (decoder.deck().moves_nodes) return;
  for (const Quantity quantity : {Quantity::position, Quantity::volume}) {
    check_geometry(quantity, first_tables[quantity], decoder, context);
  }
}

}  // namespace zpost::readers::calculix
