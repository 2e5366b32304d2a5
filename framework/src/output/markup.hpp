#pragma once

#include <string>
#include <string_view>

namespace zpost {

/// `text` for the content or a quoted attribute of XML and HTML. Control characters other than tab
/// and line feed, and bytes that are not UTF-8, become U+FFFD.
std::string escaped(std::string_view text);

}  // namespace zpost
