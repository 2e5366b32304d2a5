#include "report/html.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "output/markup.hpp"
#include "report/svg.hpp"

namespace zpost::html {
namespace {

using Rows = std::vector<std::vector<std::string>>;

double column_width(const Rows& rows, std::size_t column) {
  constexpr double padding = 16;
  double width = 0;
  for (const auto& row : rows) width = std::max(width, svg::text_width(row[column]));
  return 1.1 * width + padding;
}

std::string table_of(const Rows& rows, std::size_t first, std::size_t end) {
  std::string text = "<table class=\"numbers\"><thead>";
  for (const std::vector<std::string>& row : rows) {
    const bool is_heading = &row == rows.data();
    text += "<tr>" + element(is_heading ? "th" : "td", row[0]);
    for (std::size_t k = first; k < end; ++k) text += element(is_heading ? "th" : "td", row[k]);
    text += is_heading ? "</tr></thead><tbody>\n" : "</tr>\n";
  }
  return text + "</tbody></table>\n";
}

}  // namespace

std::string element(const std::string& name, const std::string& text, const std::string& style) {
  return fmt::format("<{0}{1}>{2}</{0}>", name, style.empty() ? "" : " class=\"" + style + '"',
                     escaped(text));
}

std::string facts(const std::vector<std::pair<std::string, std::string>>& lines) {
  std::string text = "<table class=\"facts\">\n";
  for (const auto& [label, line] : lines) {
    text += "<tr>" + element("th", label) + element("td", line) + "</tr>\n";
  }
  return text + "</table>\n";
}

std::string table(const Rows& rows) {
  const std::size_t columns = rows[0].size();
  if (columns == 0) return "";
  std::string text;
  std::size_t first = 1;
  double width = column_width(rows, 0);
  for (std::size_t k = 1; k < columns; ++k) {
    width += column_width(rows, k);
    if (width <= svg::page_width || k == first) continue;
    text += table_of(rows, std::exchange(first, k), k);
    width = column_width(rows, 0) + column_width(rows, k);
  }
  return text + table_of(rows, first, columns);
}

}  // namespace zpost::html
