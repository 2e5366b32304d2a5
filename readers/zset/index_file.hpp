// The .ut file: the mesh's name, the variables, and a line for each map.
#pragma once

#include <filesystem>
#include <string>
#include <vector>
#include <zpost/reader.hpp>

namespace zpost::readers::zset {

struct IndexFile {
  std::filesystem::path path{};
  std::filesystem::path mesh{};
  std::vector<std::string> node_variables{};
  std::vector<std::string> point_variables{};
  std::vector<MapInfo> maps{};
  /// The line of one more map was begun.
  bool has_cut_line = false;
};

IndexFile read_index(const std::filesystem::path& file, ReaderContext& context);

}  // namespace zpost::readers::zset
