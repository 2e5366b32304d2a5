// Block 524: displacements and reactions, joined over the domains.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model.hpp"

namespace zpost::readers::marc {
namespace {

/// A vector at every node, and what the domains say at the nodes that they share.
struct Joined {
  std::vector<Vector3> first{};  ///< From the first domain that has the node.
  struct Copy {
    Index node = 0;
    Vector3 value{};
    const PostFile* file = nullptr;
  };
  std::vector<Copy> copies{};
  double largest = 0;

  /// Beyond the rounding of a formatted file.
  [[nodiscard]] bool differ(const Vector3& a, const Vector3& b) const {
    return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) > 1e-5 * largest;
  }
};

Joined join(const Model& model, std::size_t map, NodalVector Increment::*quantity) {
  Joined joined{std::vector<Vector3>(model.mesh->node_ids().size())};
  Index nodes_seen = 0;  // Nodes were numbered as the domains brought them.
  for (const Domain& domain : model.domains) {
    const NodalVector& vector = domain.file->increments[map].*quantity;
    if (vector.components == 0) return {};
    Records records = domain.file->records(vector.offset.value_or(0), 52401);
    if (vector.offset) records.begin(domain.nodes.size() * vector.components);
    for (const Index node : domain.nodes) {
      Vector3 value{};
      for (std::size_t k = 0; k < vector.components && vector.offset; ++k) {
        const double component = records.real();
        if (k < 3) value[k] = component;
      }
      if (model.swap_axes) std::swap(value[0], value[1]);
      if (!model.pressure_nodes.empty() && model.pressure_nodes[node] != 0) value = {};
      for (const double part : value) joined.largest = std::max(joined.largest, std::abs(part));
      if (node == nodes_seen) {
        joined.first[nodes_seen++] = value;
      } else {
        joined.copies.push_back({node, value, domain.file.get()});
      }
    }
  }
  return joined;
}

}  // namespace

std::vector<Vector3> read_displacements(const Model& model, std::size_t map) {
  Joined joined = join(model, map, &Increment::displacement);
  for (const Joined::Copy& copy : joined.copies) {
    if (!joined.differ(copy.value, joined.first[copy.node])) continue;
    const auto owner = std::find_if(model.domains.begin(), model.domains.end(), [&](auto& domain) {
      return std::count(domain.nodes.begin(), domain.nodes.end(), copy.node) > 0;
    });
    throw Error({copy.file->input.path()},
                fmt::format("does not belong with {}: node {} has another displacement in map {}. "
                            "Use the files of one run",
                            owner->file->input.path().string(), model.mesh->node_ids()[copy.node],
                            map + 1));
  }
  return std::move(joined.first);
}

std::vector<Vector3> read_reactions(const Model& model, std::size_t map, ReaderContext& context) {
  Joined joined = join(model, map, &Increment::reaction);
  // It is not known whether a domain stores its share at a shared node, or the total. Totals would
  // be equal in all domains; shares are equal only where the cut is a plane of symmetry.
  bool are_shares = false;
  bool matters = false;
  for (const Joined::Copy& copy : joined.copies) {
    are_shares |= joined.differ(copy.value, joined.first[copy.node]);
    matters |= joined.differ(copy.value, {});
  }
  if (are_shares) {
    for (const Joined::Copy& copy : joined.copies) {
      for (std::size_t k = 0; k < 3; ++k) joined.first[copy.node][k] += copy.value[k];
    }
  }
  if (are_shares || matters) {
    context.warn(
        fmt::format("the domains give {}. That is unverified: check the sum against the "
                    "applied load",
                    are_shares ? "different reactions at shared nodes, which are added"
                               : "equal reactions at shared nodes, which count once"));
  }
  return std::move(joined.first);
}

}  // namespace zpost::readers::marc
