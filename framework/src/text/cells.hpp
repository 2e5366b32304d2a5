// Cuts the text of a table into cells, and finds out how it writes its numbers.
#pragma once

#include "text/internal.hpp"

namespace zpost {

struct Cells {
  std::vector<Internal::Line> lines;  ///< Without empty lines and comments.
  /// The last comment above the lines, which may name the columns.
  std::optional<Internal::Line> comment;
  bool decimal_comma = false;
  /// Then a heading of several words takes several cells.
  bool parted_by_blanks = false;
};

Cells split_cells(const std::filesystem::path& file, std::string_view text,
                  std::size_t least_columns);

std::optional<double> parse_cell(std::string_view text, bool decimal_comma);

/// Whether the writer meant a number, even if it is mistyped or not finite.
bool resembles_number(std::string_view text);

/// A number with thousands separators or a unit, unlike a specimen's name or a date.
bool is_decorated_number(std::string_view text);

}  // namespace zpost
