// VTK's XML formats: an unstructured grid with raw binary data, and a collection of such files.
#pragma once

#include <functional>
#include <iosfwd>
#include <zpost/mesh.hpp>

namespace zpost {

/// Its values are made when they are written, so only one array is in memory at a time.
struct VtuArray {
  std::string name;
  bool at_nodes = false;
  std::size_t components = 1;
  /// Gets NaN for each node or element of the mesh, the components of one together.
  std::function<void(std::span<double>)> fill;
};

/// All the nodes, and the elements that have a shape, with `node_id` and `element_id`.
void write_vtu(std::ostream& out, const Mesh& mesh, std::size_t map, double time,
               const std::vector<VtuArray>& arrays);

struct PvdEntry {
  double timestep = 0;
  std::string file;
};
void write_pvd(std::ostream& out, const std::vector<PvdEntry>& entries);

}  // namespace zpost
