// The two-star options, which are running state: each process gets a copy of those in force.
#pragma once

#include <cstdint>
#include <zpost/declaration.hpp>

namespace zpost {

enum class VolumeMode : std::uint8_t { initial, deformed, file };

struct LoadOption {
  enum class Kind : std::uint8_t { time, displacement, force, file, values, rows };
  Kind kind = Kind::time;
  Arguments target;  ///< At the word for the node or the node set, or at the first number.
  int direction = 1;
  double factor = 1;
  std::filesystem::path file;
  std::string text;
};

struct BlockOptions {
  bool at_nodes = false;
  // These need the results to mean something, so they stay words until then.
  std::optional<Arguments> element_sets;
  std::optional<Arguments> node_sets;
  std::optional<Arguments> maps;
  std::optional<Arguments> material_file;
  double symmetry = 1;
  std::optional<double> thickness;
  VolumeMode volume = VolumeMode::initial;
  std::optional<LoadOption> load;

  /// Returns false if the keyword is not that of a block option.
  bool apply(Arguments option);
  static const std::vector<std::string>& keywords();
};

/// The words that are left, with blanks between them.
std::string remaining_text(Arguments arguments);

}  // namespace zpost
