#include "text/cells.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zpost {
namespace {

using Cell = Internal::Cell;
using Line = Internal::Line;

constexpr std::size_t most_cells = 4'000'000;
constexpr std::size_t lines_sampled = 200;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

/// A spreadsheet's errors (#DIV/0!) and specimen names like #3 are no comments.
bool is_comment(std::string_view line) {
  line = trim(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t,;"));
  const bool cell_error = word == "#N/A" || word == "#NV" ||
                          (word.size() > 3 && (word.ends_with('!') || word.ends_with('?')));
  const bool numbered = line.size() > 1 && is_digit(line[1]);
  return (line.starts_with('#') && !cell_error && !numbered) || line.starts_with('%');
}

/// A blank as `separator` stands for any run of blanks and tabs.
std::vector<Cell> split_line(std::string_view line, char separator) {
  const auto separates = [&](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < line.size() && cells.size() <= most_cells; ++i) {
    while (i < line.size() && is_blank(line[i]) && (separator != '\t' || line[i] == ' ')) ++i;
    Cell cell{.text = {}, .column = i + 1};
    if (i < line.size() && line[i] == '"') {
      for (++i; i < line.size(); ++i) {
        if (line[i] == '"' && (++i == line.size() || line[i] != '"')) break;
        cell.text += line[i];
      }
    }
    for (; i < line.size() && !separates(line[i]); ++i) cell.text += line[i];
    cell.text = trim(cell.text);
    if (separator == ' ' && !cells.empty() && cell.text.starts_with('#') && is_comment(cell.text))
      break;
    cells.push_back(std::move(cell));
  }
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

bool is_any_number(const Cell& cell) {
  return parse_cell(cell.text, false) || parse_cell(cell.text, true);
}

/// How well a separator explains the lines: the count of digits that end up in numbers.
std::size_t digits_in_numbers(const std::vector<std::string_view>& lines, char separator) {
  std::size_t count = 0;
  for (const std::string_view line : lines) {
    for (const Cell& cell : split_line(line, separator)) {
      if (is_any_number(cell)) count += std::count_if(cell.text.begin(), cell.text.end(), is_digit);
    }
  }
  return count;
}

/// Typed tabs leave several numbers in a cell, or empty cells that do not fit the other lines. A
/// spreadsheet's tabs must keep an empty cell in its place, and a heading of several words whole.
bool tabs_only_align(const std::vector<std::string_view>& numeric,
                     const std::vector<std::string_view>& wordy) {
  const auto tabs = [](std::string_view line) {
    return std::count(line.begin(), line.end(), '\t');
  };
  const bool has_heading = !wordy.empty() && tabs(wordy[0]) > 0;
  const auto width = tabs(has_heading ? wordy[0] : numeric[0]);
  const std::size_t first_words = split_line(numeric[0], ' ').size();
  bool misfit = false;
  bool uneven = false;
  for (const std::string_view line : numeric) {
    const std::vector<Cell> words = split_line(line, ' ');
    if (!std::all_of(words.begin(), words.end(), is_any_number)) return false;
    const std::vector<Cell> cells = split_line(line, '\t');
    const auto filled = std::count_if(cells.begin(), cells.end(),
                                      [](const Cell& cell) { return !cell.text.empty(); });
    misfit = misfit || filled != std::ssize(words) ||
             (has_heading ? std::ssize(cells) > width + 1 : tabs(line) != width);
    uneven = uneven || words.size() != first_words;
  }
  return misfit || (!has_heading && !uneven);
}

char find_separator(const Location& first_data, const std::vector<std::string_view>& numeric,
                    const std::vector<std::string_view>& wordy, std::size_t least_columns) {
  const auto most_have = [&](char letter) {
    const auto has = [&](std::string_view line) { return line.find(letter) != line.npos; };
    return 2 * static_cast<std::size_t>(std::count_if(numeric.begin(), numeric.end(), has)) >
           numeric.size();
  };
  if (most_have(';')) return ';';
  const std::size_t by_comma = digits_in_numbers(numeric, ',');
  const std::size_t by_blank = digits_in_numbers(numeric, ' ');
  if (most_have('\t') && digits_in_numbers(numeric, '\t') >= std::max<std::size_t>(by_comma, 1))
    return tabs_only_align(numeric, wordy) ? ' ' : '\t';
  const auto has_comma = [](std::string_view line) { return split_line(line, ',').size() > 1; };
  const auto with_comma = std::find_if(numeric.begin(), numeric.end(), has_comma);
  if (with_comma == numeric.end()) return most_have(',') ? ',' : ' ';
  if (by_comma != by_blank) return by_comma > by_blank ? ',' : ' ';
  // Lines like 412,5 are one number or two.
  if (least_columns > 1 || (!wordy.empty() && has_comma(wordy.back()))) return ',';
  const auto whole = [&](std::string_view line) { return !has_comma(line); };
  if (!wordy.empty() || std::any_of(numeric.begin(), numeric.end(), whole)) return ' ';
  throw Error(first_data,
              fmt::format("'{}' is ambiguous: the comma may be a decimal comma, separate thousands "
                          "or separate two columns. Use decimal points, or add a heading line",
                          trim(*with_comma)));
}

/// One to three digits, the mark, and three more.
bool may_be_thousands(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t at = text.find(mark);
  return at >= 1 && at <= 3 && text[0] != '0' && text.size() == at + 4 &&
         std::all_of(text.begin() + static_cast<std::ptrdiff_t>(at) + 1, text.end(), is_digit);
}

bool uses_decimal_comma(const std::filesystem::path& file, const std::vector<Line>& lines,
                        char separator) {
  std::optional<std::pair<Location, std::string>> doubtful;
  for (const Line& line : lines) {
    for (const Cell& cell : line.cells) {
      if (cell.text.find(',') == std::string::npos || !parse_cell(cell.text, true)) continue;
      if (separator == ';' || !may_be_thousands(cell.text, ',')) return true;
      if (!doubtful) doubtful = {{file, line.number, cell.column}, cell.text};
    }
  }
  if (!doubtful) return false;
  throw Error(doubtful->first,
              fmt::format("'{}' is ambiguous: the comma may be a decimal comma or separate "
                          "thousands. Use decimal points and no thousands separators",
                          doubtful->second));
}

/// Calls `visit(number, line)` for each line that is not empty.
template <class Visit>
void for_each_line(std::string_view text, const Visit& visit) {
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (!trim(line).empty()) visit(number, line);
  }
}

}  // namespace

std::optional<double> parse_cell(std::string_view text, bool decimal_comma) {
  if (!decimal_comma) return parse_number(text);
  if (text.find('.') != std::string_view::npos) return std::nullopt;
  std::string respelled(text);
  std::replace(respelled.begin(), respelled.end(), ',', '.');
  return text.ends_with(',') ? std::nullopt : parse_number(respelled);
}

bool resembles_number(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of("+-.,<>~'("), text.size()));
  const std::string word = lower_case(text);
  const bool full_width = text.substr(0, 3) >= "０" && text.substr(0, 3) <= "９";
  return (!text.empty() && is_digit(text[0])) || full_width || word == "nan" || word == "inf" ||
         word == "n/a" || word == "infinity" ||
         (word.size() > 3 && word[0] == '#' && word[1] != ' ');
}

bool is_decorated_number(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t lead = text.find_first_not_of("0123456789");
  if (lead == 0 || lead == text.npos) return false;
  const std::size_t end = std::min(text.find_first_not_of("0123456789.,' "), text.size());
  const std::string_view unit = text.substr(end);
  if (unit.empty()) return lead <= 3 && may_be_thousands(text.substr(0, lead + 4), text[lead]);
  // Without a blank, only a known unit tells 412MPa from the name 12b.
  return text[end - 1] == ' ' || unit.ends_with("Pa") || unit == "kN" || unit == "mm";
}

Cells split_cells(const std::filesystem::path& file, std::string_view text,
                  std::size_t least_columns) {
  std::vector<std::string_view> numeric;
  std::vector<std::string_view> wordy;
  Location first_data{file};
  for_each_line(text, [&](std::size_t number, std::string_view line) {
    if (is_comment(line) || numeric.size() == lines_sampled) return;
    const std::vector<std::string_view> one{line.substr(0, 10'000)};
    const auto finds_number = [&](char separator) { return digits_in_numbers(one, separator) > 0; };
    if (finds_number(' ') || finds_number(',') || finds_number(';')) {
      if (numeric.empty()) first_data.line = number;
      numeric.push_back(one[0]);
    } else if (numeric.empty()) {
      wordy = one;
    }
  });
  const char separator = find_separator(first_data, numeric, wordy, least_columns);

  Cells result;
  result.parted_by_blanks = separator == ' ';
  std::size_t count = 0;
  for_each_line(text, [&](std::size_t number, std::string_view line) {
    if (is_comment(line)) {
      if (result.lines.empty())
        result.comment = {number, split_line(trim(line).substr(1), separator)};
      return;
    }
    Line cells{number, split_line(line, separator)};
    count += cells.cells.size();
    if (count > most_cells) {
      throw Error({file, number},
                  fmt::format("the table exceeds the limit of {} cells", most_cells));
    }
    if (!cells.cells.empty()) result.lines.push_back(std::move(cells));
  });
  result.decimal_comma = uses_decimal_comma(file, result.lines, separator);
  return result;
}

}  // namespace zpost
