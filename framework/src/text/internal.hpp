// The host's way to the private parts of the plugin interface, which are no promise to plugins.
#pragma once

#include <zpost/process.hpp>
#include <zpost/text.hpp>

namespace zpost {

struct Internal {
  using Cell = DataTable::Cell;
  using Line = DataTable::Line;

  template <class Kind>
  static Kind handle(std::size_t slot) {
    Kind result;
    result.slot_ = static_cast<int>(slot);
    return result;
  }
  /// Negative for a handle that Setup did not give.
  static int slot(const Handle& handle) { return handle.slot_; }

  /// Those that input_file() has taken so far.
  static const std::vector<std::filesystem::path>& input_files(const Arguments& words) {
    return words.files_;
  }
};

}  // namespace zpost
