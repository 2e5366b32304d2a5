// The axes in which a tensor's components are given.
#pragma once

#include <string_view>

namespace zpost::plugins {

/// What the process `cylindrical` puts in front of a tensor's name.
inline constexpr const char* cylindrical_prefix = "cyl_";

inline bool is_cylindrical(std::string_view tensor) {
  return tensor.starts_with(cylindrical_prefix);
}

}  // namespace zpost::plugins
