// The points that processes see. They are those of the file, except that a shell's layers give way
// to a rule through its thickness.
#pragma once

#include <zpost/mesh.hpp>
#include <zpost/process.hpp>
#include <zpost/shell.hpp>

namespace zpost {

class PointLayout {
 public:
  explicit PointLayout(const Mesh& mesh);

  /// Where each element's points begin, and last their total.
  [[nodiscard]] std::span<const std::size_t> offsets() const { return offsets_; }
  [[nodiscard]] std::size_t size() const { return offsets_.back(); }
  /// A single level, unless the element is a shell of several layers.
  [[nodiscard]] std::span<const ShellLevel> levels(Index element) const {
    return types_[mesh_->type_index(element)].levels;
  }
  [[nodiscard]] std::span<const double> weights(Index element) const {
    return types_[mesh_->type_index(element)].weights;
  }
  [[nodiscard]] PointName name_of(std::size_t point) const;

  /// Whether a reader's values need interpolate().
  [[nodiscard]] bool differs_from_file() const { return size() != mesh_->value_offsets().back(); }
  void interpolate(std::span<const double> stored, std::span<double> result) const;

 private:
  struct Type {
    std::vector<ShellLevel> levels;
    std::vector<double> weights;
  };
  const Mesh* mesh_;
  std::vector<Type> types_;
  std::vector<std::size_t> offsets_;
};

}  // namespace zpost
