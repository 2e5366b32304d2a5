#include <algorithm>
#include <numeric>
#include <zpost/error.hpp>
#include <zpost/text.hpp>

#include "common/mirror.hpp"
#include "mesh_file.hpp"

namespace zpost::readers::zset {

std::size_t MeshBuilder::type_index(std::string_view name) {
  constexpr std::size_t most_types = 1000;
  const std::string lower = lower_case(name);
  for (std::size_t k = 0; k < types_.size(); ++k) {
    if (types_[k].type.name == lower) return k;
  }
  if (types_.size() == most_types) throw Error("it has over 1000 element types. Is it damaged?");
  types_.push_back(find_type(lower));
  is_used_.push_back(false);
  return mesh_.add_type(types_.back().type);
}

/// Which way round Z-set numbers a wedge is unverified, so the first of its type decides.
void MeshBuilder::orient_wedges(std::size_t type, std::span<const Id> nodes) {
  ZsetType& wedge = types_[type];
  const std::span<const Id> ids = mesh_.node_ids();
  std::vector<Vector3> positions;
  for (const std::size_t place : wedge.node_order) {
    const auto found = std::find(ids.begin(), ids.end(), nodes[place]);
    if (found == ids.end()) return;
    positions.push_back(mesh_.coordinates()[static_cast<std::size_t>(found - ids.begin())]);
  }
  std::vector<double> volumes(wedge.type.rule.size());
  ElementGeometry(wedge.type).volumes(positions, volumes);
  if (std::accumulate(volumes.begin(), volumes.end(), 0.0) >= 0) return;
  std::vector<std::size_t> order = mirrored_nodes(wedge.type.shape);
  for (std::size_t& place : order) place = wedge.node_order[place];
  wedge.node_order = order;
  wedge.type.rule = mirrored_rule(wedge.type.rule);
  mesh_.replace_type(type, wedge.type);
}

void MeshBuilder::add_element(Id id, std::size_t type, std::span<const Id> nodes) {
  if (!is_used_[type] && corner_count(types_[type].type.shape) == 6) orient_wedges(type, nodes);
  is_used_[type] = true;
  ordered_.clear();
  for (const std::size_t place : types_[type].node_order) ordered_.push_back(nodes[place]);
  mesh_.add_element(id, type, ordered_);
}

}  // namespace zpost::readers::zset
