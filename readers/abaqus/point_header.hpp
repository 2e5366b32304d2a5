// Record 1, which says where the values of the records after it belong.
#pragma once

#include <limits>
#include <zpost/mesh.hpp>

#include "model_data.hpp"

namespace zpost::readers::abaqus {

/// The others are rebars and whole elements.
enum class Site : std::uint8_t { points, centroid, nodes, other };

/// Holds the last header that it was given.
class PointHeader {
 public:
  explicit PointHeader(const Mesh& mesh) : mesh_(&mesh) {}

  void read(const Cursor& record) {
    const int location = record.integer(4);
    site = location == 0                    ? Site::points
           : location == 1                  ? Site::centroid
           : location == 2 || location == 4 ? Site::nodes
                                            : Site::other;
    if (!is_in_element()) return;
    if (const Id found = record.integer(1); found != id) enter(found, record);
    point = record.integer(2);
    section = record.integer(3);
    direct = static_cast<unsigned>(record.integer(6));
    shear = static_cast<unsigned>(record.integer(7));
  }

  /// The members below `site` are set only if this holds.
  [[nodiscard]] bool is_in_element() const { return site <= Site::centroid; }

  Site site = Site::other;
  Id id = std::numeric_limits<Id>::min();
  Index element = 0;
  std::size_t type = 0;
  int point = 0;
  int section = 0;
  /// The numbers of a tensor's components.
  std::size_t direct = 0;
  std::size_t shear = 0;

 private:
  void enter(Id found, const Cursor& record) {
    const std::optional<Index> index = mesh_->find_element(found);
    if (!index) refuse_stranger(record, "element", found);
    id = found;
    element = *index;
    type = mesh_->type_index(element);
  }

  const Mesh* mesh_;
};

}  // namespace zpost::readers::abaqus
