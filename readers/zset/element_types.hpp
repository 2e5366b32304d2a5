// Z-set's element types. A results file does not say how many points an element has: its name does.
#pragma once

#include <cstdint>
#include <string>
#include <vector>
#include <zpost/element.hpp>

namespace zpost::readers::zset {

struct ZsetType {
  ElementType type{};
  /// Nodes in the mesh file, and points in the .integ file. Both are 0 if the name is unknown.
  std::size_t nodes = 0;
  std::size_t points = 0;
  /// For each of zpost's nodes, its place in the file.
  std::vector<std::size_t> node_order{};
  /// The order of the points was seen in a file that Z-set wrote, or there is only one.
  bool order_is_known = true;
};

ZsetType find_type(const std::string& name);

}  // namespace zpost::readers::zset
