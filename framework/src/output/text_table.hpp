#pragma once

#include <string>
#include <vector>

namespace zpost {

/// Lines of right-aligned columns. The first line begins with `first_prefix`, the others with
/// blanks.
std::string align_columns(const std::vector<std::vector<std::string>>& rows,
                          const std::string& first_prefix);

/// `label` padded to `indent` columns, then `text` wrapped to 100 columns under itself.
std::string hanging_text(const std::string& label, std::size_t indent, std::string_view text);

}  // namespace zpost
