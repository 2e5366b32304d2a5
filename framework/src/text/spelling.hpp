#pragma once

#include <string_view>

namespace zpost {

/// Whether a slip or two of the keys would turn one name into the other.
bool resembles(std::string_view a, std::string_view b);

}  // namespace zpost
