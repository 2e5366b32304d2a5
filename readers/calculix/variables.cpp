#include "variables.hpp"

#include <algorithm>
#include <numeric>

namespace zpost::readers::calculix {
namespace {

/// Decodes those of the increment's tables that have the quantity in at least `width` columns.
/// Returns the flags of what is missing, or nothing if there is no such table.
std::optional<std::vector<std::uint8_t>> decode(const Increment& increment, Quantity quantity,
                                                std::vector<std::span<double>> columns,
                                                Decoder& decoder, ReaderContext& context) {
  Destination destination = decoder.destination(printout(quantity).place);
  destination.columns = std::move(columns);
  bool found = false;
  for (const Table& table : increment.tables) {
    if (table.request.quantity != quantity || table.width < destination.columns.size()) continue;
    decoder.decode(table, destination, context);
    found = true;
  }
  return found ? std::optional(std::move(destination.missing)) : std::nullopt;
}

std::span<double> values_of(const Mesh& mesh, Index element, std::span<double> all) {
  const std::span<const std::size_t> offsets = mesh.value_offsets();
  return all.subspan(offsets[element], offsets[element + 1] - offsets[element]);
}

/// The solver prints one volume for an element; its points share it as they share the mesh's.
void share_volumes(std::span<const double> of_elements, const Decoder& decoder, Field& field) {
  const Mesh& mesh = *decoder.deck().mesh;
  std::vector<Vector3> nodes;
  for (Index e = 0; e < of_elements.size(); ++e) {
    const std::span<double> points = values_of(mesh, e, field.values);
    if (points.empty()) continue;
    gather_nodes(mesh, e, nodes);
    decoder.geometry(e).volumes(nodes, points);
    const double factor = of_elements[e] / std::accumulate(points.begin(), points.end(), 0.0);
    for (double& point : points) point *= factor;
  }
}

/// Turns the field's flags for nodes into flags for elements.
void interpolate(std::span<const double> at_nodes, const Mesh& mesh, Field& field) {
  std::vector<std::vector<std::vector<ShapeValue>>> shapes;
  for (const ElementType& type : mesh.types()) {
    shapes.emplace_back();
    for (const QuadraturePoint& point : type.rule) {
      shapes.back().push_back(shape_functions(type.shape, point.position));
    }
  }
  std::vector<std::uint8_t> missing(mesh.element_ids().size());
  for (Index e = 0; e < missing.size(); ++e) {
    const std::span<const Index> nodes = mesh.nodes(e);
    const std::span<double> points = values_of(mesh, e, field.values);
    for (std::size_t p = 0; p < points.size(); ++p) {
      // Differences from one node keep a uniform temperature exact, as at the end of a table.
      const double first = at_nodes[nodes[0]];
      points[p] = first;
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        points[p] += shapes[mesh.type_index(e)][p][k].value * (at_nodes[nodes[k]] - first);
        missing[e] |= field.missing[nodes[k]];
      }
    }
  }
  field.missing = std::move(missing);
}

/// For a variable at the points whose table is of elements or of nodes.
void read_derived(const Increment& increment, Quantity quantity, Field& field, Decoder& decoder,
                  ReaderContext& context) {
  const Mesh& mesh = *decoder.deck().mesh;
  const bool is_volume = quantity == Quantity::volume;
  std::vector<double> printed((is_volume ? mesh.element_ids() : mesh.node_ids()).size());
  auto missing = decode(increment, quantity, {printed}, decoder, context);
  field.found = missing.has_value();
  if (!missing) return;
  field.missing = std::move(*missing);
  if (is_volume) return share_volumes(printed, decoder, field);
  interpolate(printed, mesh, field);
}

std::vector<Origin> origins_of(Quantity quantity, std::size_t width) {
  std::vector<Origin> origins;
  const auto add = [&](std::string name, bool at_nodes, std::size_t column) {
    origins.push_back({std::move(name), at_nodes, quantity, column});
  };
  const auto add_numbered = [&](const char* stem, bool at_nodes) {
    for (std::size_t k = 0; k < width; ++k) add(stem + std::to_string(k + 1), at_nodes, k);
  };
  const auto add_tensor = [&](const std::string& stem) {
    // The solver's order is xx yy zz xy xz yz, and its shear strains are the tensor's.
    constexpr std::array<std::pair<const char*, std::size_t>, 6> components{
        {{"11", 0}, {"22", 1}, {"33", 2}, {"12", 3}, {"23", 5}, {"31", 4}}};
    for (const auto& component : components) add(stem + component.first, false, component.second);
  };
  if (quantity == Quantity::stress) add_tensor("sig");
  if (quantity == Quantity::strain) add_tensor("eto");
  if (quantity == Quantity::plastic_strain) add("epcum", false, 0);
  if (quantity == Quantity::state) add_numbered("sdv", false);
  if (quantity == Quantity::volume) add("ivol", false, 0);
  if (quantity == Quantity::displacement) add_numbered("U", true);
  if (quantity == Quantity::force) add_numbered("RU", true);
  if (quantity == Quantity::temperature) {
    add("temperature", false, 0);
    add("temperature", true, 0);
  }
  return origins;
}

}  // namespace

std::vector<Origin> list_variables(const std::vector<Increment>& increments) {
  std::map<Quantity, std::size_t> widths;
  for (const Increment& increment : increments) {
    for (const Table& table : increment.tables) {
      widths[table.request.quantity] = std::max(widths[table.request.quantity], table.width);
    }
  }
  std::vector<Origin> all;
  for (const auto& [quantity, width] : widths) {
    for (Origin& origin : origins_of(quantity, width)) all.push_back(std::move(origin));
  }
  return all;
}

void read_fields(const Increment& increment, std::span<const Origin> origins,
                 std::span<Field> fields, Decoder& decoder, ReaderContext& context) {
  std::map<Quantity, std::vector<std::pair<std::size_t, Field*>>> wanted;
  for (Field& field : fields) {
    const Origin& origin = *std::find_if(origins.begin(), origins.end(), [&](const Origin& known) {
      return known.name == field.name && known.at_nodes == field.at_nodes;
    });
    if (field.at_nodes || printout(origin.quantity).place == Place::point) {
      wanted[origin.quantity].emplace_back(origin.column, &field);
    } else {
      read_derived(increment, origin.quantity, field, decoder, context);
    }
  }
  for (const auto& [quantity, own] : wanted) {
    std::vector<std::span<double>> columns;
    for (const auto& [column, field] : own) {
      columns.resize(std::max(columns.size(), column + 1));
      columns[column] = field->values;
    }
    const auto missing = decode(increment, quantity, std::move(columns), decoder, context);
    if (!missing) continue;
    for (const auto& [column, field] : own) {
      field->found = true;
      field->missing = *missing;
    }
  }
}

}  // namespace zpost::readers::calculix
