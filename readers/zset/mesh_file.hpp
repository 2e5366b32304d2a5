// Z-set's meshes: .geof (text) and .geo (binary).
#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>
#include <zpost/mesh.hpp>

#include "element_types.hpp"

namespace zpost::readers::zset {

/// Every section of a binary mesh begins with this, its final NUL included.
inline constexpr std::string_view binary_mark{"Z7BINARYGEOF\0", 13};

/// Adds elements in Z-set's terms to a Mesh. Both keep the order of the file, as the results do.
class MeshBuilder {
 public:
  explicit MeshBuilder(Mesh& mesh) : mesh_(mesh) {}

  [[nodiscard]] Mesh& mesh() { return mesh_; }
  /// As Mesh::types().
  [[nodiscard]] const std::vector<ZsetType>& types() const { return types_; }
  std::size_t type_index(std::string_view name);
  /// `nodes` are in Z-set's order, and as many as the type has.
  void add_element(Id id, std::size_t type, std::span<const Id> nodes);

 private:
  void orient_wedges(std::size_t type, std::span<const Id> nodes);

  Mesh& mesh_;
  std::vector<ZsetType> types_;
  std::vector<bool> is_used_;
  std::vector<Id> ordered_;
};

void read_text_mesh(const std::filesystem::path& file, MeshBuilder& builder);
/// Returns whether the groups of elements lie in the order of their ranks.
bool read_binary_mesh(const std::filesystem::path& file, MeshBuilder& builder);

}  // namespace zpost::readers::zset
