#include "output/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "output/describe.hpp"

namespace zpost {

std::string align_columns(const std::vector<std::vector<std::string>>& rows,
                          const std::string& first_prefix) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    text += text.empty() ? first_prefix : std::string(first_prefix.size(), ' ');
    for (std::size_t k = 0; k < row.size(); ++k) {
      text += fmt::format("{:>{}}", one_line(row[k]), widths[k] + (k > 0 ? 2 : 0));
    }
    text += '\n';
  }
  return text;
}

std::string hanging_text(const std::string& label, std::size_t indent, std::string_view text) {
  constexpr std::size_t page_width = 100;
  std::string result;
  std::string line = fmt::format("{:<{}}", one_line(label) + " ", indent);
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (!first && line.size() + word.size() >= page_width) {
      result += line + '\n';
      line.assign(indent, ' ');
    } else if (!first) {
      line += ' ';
    }
    line += one_line(word);
  }
  return result + line + '\n';
}

}  // namespace zpost
