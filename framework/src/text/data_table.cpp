#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <zpost/text.hpp>

#include "text/cells.hpp"

namespace zpost {
namespace {

using Cell = Internal::Cell;
using Line = Internal::Line;

/// Whether more than half of each column's filled cells are numbers. Ties count as numbers, and so
/// do decorated ones: were their column passed over, one of row numbers could take its place.
std::vector<bool> numeric_mask(std::span<const Line> lines, bool decimal_comma) {
  std::vector<std::array<std::size_t, 2>> counts;
  for (const Line& line : lines) {
    counts.resize(std::max(counts.size(), line.cells.size()));
    for (std::size_t k = 0; k < line.cells.size(); ++k) {
      const std::string& text = line.cells[k].text;
      if (!text.empty())
        ++counts[k][parse_cell(text, decimal_comma) || is_decorated_number(text) ? 0 : 1];
    }
  }
  std::vector<bool> mask;
  mask.reserve(counts.size());
  for (const auto& [numbers, others] : counts) mask.push_back(numbers > 0 && numbers >= others);
  return mask;
}

/// A mistyped first row must not pass for a title, so whatever resembles the last row is data.
bool is_data(const Line& line, const Line& last, bool decimal_comma) {
  const auto resembles = [](const Cell& cell) { return resembles_number(cell.text); };
  if (std::all_of(line.cells.begin(), line.cells.end(), resembles)) return true;
  std::size_t alike = 0;
  std::size_t unlike = 0;
  for (std::size_t k = 0; k < line.cells.size(); ++k) {
    if (line.cells[k].text.empty()) continue;
    if (k >= last.cells.size()) {
      if (!resembles(line.cells[k]) && line.cells.size() > last.cells.size() + 1) ++unlike;
    } else if (parse_cell(last.cells[k].text, decimal_comma)) {
      ++(resembles(line.cells[k]) ? alike : unlike);
    }
  }
  return alike > 0 && (unlike == 0 || line.cells.size() == last.cells.size());
}

void refuse_statistics(const std::filesystem::path& file, const Line& line) {
  constexpr std::array<std::string_view, 14> words{
      "mean", "average", "avg",   "median", "total", "sum",        "min",
      "max",  "std",     "stdev", "sd",     "count", "mittelwert", "moyenne"};
  for (const Cell& cell : line.cells) {
    const std::string word = lower_case(cell.text.substr(0, cell.text.find_first_of(" .:")));
    if (std::find(words.begin(), words.end(), word) != words.end()) {
      throw Error({file, line.number, cell.column},
                  fmt::format("the row '{}' looks like a summary of the others, not like data. "
                              "Remove it, or begin it with #",
                              cell.text));
    }
  }
}

bool is_unit(const Cell& cell) { return cell.text.starts_with('(') || cell.text.starts_with('['); }

/// Blanks also part a heading from its unit.
Line with_units_joined(const Line& line) {
  Line joined{line.number, {}};
  for (const Cell& cell : line.cells) {
    if (is_unit(cell) && !joined.cells.empty() && !is_unit(joined.cells.back())) {
      joined.cells.back().text += " " + cell.text;
    } else {
      joined.cells.push_back(cell);
    }
  }
  return joined;
}

/// Gives a line above the data one cell for each column, if its cells can be matched to them.
/// Columns beyond the first `needed` hold only remarks, and may lack a heading.
void fit_to_columns(Line& line, std::size_t columns, std::size_t needed, bool parted_by_blanks) {
  if (parted_by_blanks && line.cells.size() > columns) line = with_units_joined(line);
  const std::size_t count = line.cells.size();
  if (parted_by_blanks ? count == needed && count > 1 : count >= needed) line.cells.resize(columns);
}

/// Whether `text` is a number of three digits or more, near one of that column's.
bool fits_column(const DataTable& table, std::size_t column, std::string_view text,
                 bool decimal_comma) {
  const double value = text.size() >= 3 ? parse_cell(text, decimal_comma).value_or(0) : 0;
  for (std::size_t row = 0; row < table.rows() && value != 0; ++row) {
    const double ratio = parse_cell(table.text(row, column), decimal_comma).value_or(0) / value;
    if (ratio > 0.5 && ratio < 2) return true;
  }
  return false;
}

/// A first value with a remark, such as "about 412", must not pass for a heading.
void refuse_lost_value(const DataTable& table, std::span<const std::size_t> numeric,
                       const std::filesystem::path& file, const Line& line, bool decimal_comma) {
  for (const std::size_t column : numeric) {
    if (column >= line.cells.size()) continue;
    for (const Cell& cell : {line.cells[column], line.cells.back()}) {
      const std::string tail = cell.text.substr(cell.text.find_last_not_of("0123456789.,") + 1);
      if (!fits_column(table, column, tail, decimal_comma)) continue;
      throw Error({file, line.number, cell.column},
                  fmt::format("{} may be a value or part of a heading. Remove the words beside it, "
                              "or begin the line with #",
                              tail));
    }
  }
}

}  // namespace

DataTable::DataTable(const std::filesystem::path& file, std::size_t least_columns) : file_(file) {
  Cells cells = split_cells(file, read_text(file), least_columns);
  decimal_comma_ = cells.decimal_comma;
  const auto has_number = [&](const Line& line) {
    return std::any_of(line.cells.begin(), line.cells.end(),
                       [&](const Cell& cell) { return parse_cell(cell.text, decimal_comma_); });
  };
  const auto last = std::find_if(cells.lines.rbegin(), cells.lines.rend(), has_number);
  if (last == cells.lines.rend()) {
    throw Error({file}, "holds no plain numbers. Write them like 1234.5, without units");
  }
  const auto first = std::find_if(cells.lines.begin(), cells.lines.end(), [&](const Line& line) {
    return is_data(line, *last, decimal_comma_);
  });
  if (cells.comment) preamble_.push_back(*cells.comment);
  std::move(cells.lines.begin(), first, std::back_inserter(preamble_));
  std::move(first, cells.lines.end(), std::back_inserter(rows_));
  for (const Line& row : rows_) {
    refuse_statistics(file, row);
    columns_ = std::max(columns_, row.cells.size());
  }
  const std::vector<std::size_t> numeric = numeric_columns();
  if (preamble_.size() > (cells.comment ? 1 : 0) && !rows_.empty() &&
      preamble_.back().number + 1 == rows_[0].number)
    refuse_lost_value(*this, numeric, file, preamble_.back(), decimal_comma_);
  for (Line& line : preamble_) {
    fit_to_columns(line, columns_, numeric.empty() ? columns_ : numeric.back() + 1,
                   cells.parted_by_blanks);
    const bool units = std::all_of(line.cells.begin(), line.cells.end(), [](const Cell& cell) {
      return cell.text.empty() || is_unit(cell);
    });
    if (line.cells.size() != columns_ || units) continue;
    headings_.clear();
    for (std::size_t k = 0; k < columns_; ++k) headings_.push_back(line.cells[k].text);
  }
  if (numeric.size() < least_columns) {
    throw Error(where(0, 0), fmt::format("expected {} columns of numbers, found {}", least_columns,
                                         numeric.size()));
  }
}

std::optional<std::size_t> DataTable::find(std::string_view heading) const {
  const std::string wanted = lower_case(trim(heading));
  for (std::size_t above = preamble_.size(); above > 0; --above) {
    const Line& line = preamble_[above - 1];
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < line.cells.size(); ++k) {
      const std::string name = lower_case(line.cells[k].text);
      const std::string bare = name.substr(0, name.find_first_of("([/"));
      if (name == wanted || trim(bare) == wanted) found.push_back(k);
    }
    if (found.size() > 1) {
      throw Error({file_, line.number},
                  fmt::format("several columns are headed '{}'. Rename all but one", heading));
    }
    if (found.empty()) continue;
    if (line.cells.size() == columns_ || (columns_ == 1 && found[0] == 0)) return found[0];
    if (columns_ > 1 && headings_.empty()) {
      throw Error({file_, line.number},
                  fmt::format("cannot tell which column '{}' heads: this line has {} headings for "
                              "{} columns. Give each column one, in quotes if it has blanks",
                              heading, line.cells.size(), columns_));
    }
  }
  return std::nullopt;
}

std::vector<std::size_t> DataTable::numeric_columns() const {
  const std::vector<bool> mask = numeric_mask(rows_, decimal_comma_);
  std::vector<std::size_t> result;
  for (std::size_t k = 0; k < mask.size(); ++k) {
    if (mask[k]) result.push_back(k);
  }
  return result;
}

bool DataTable::is_list() const {
  const auto full = [&](const Line& row) { return row.cells.size() == columns_; };
  if (numeric_columns().size() != columns_) return false;
  if (columns_ == 1) return true;
  // Two columns with gaps are more likely a table, or blanks between thousands.
  const auto may_head = [&](const Line& line) { return line.cells.size() >= columns_; };
  return std::none_of(preamble_.begin(), preamble_.end(), may_head) &&
         (rows_.size() == 1 || (columns_ > 2 && !std::all_of(rows_.begin(), rows_.end(), full)));
}

std::string_view DataTable::text(std::size_t row, std::size_t column) const {
  const std::vector<Cell>& cells = rows_.at(row).cells;
  return column < cells.size() ? std::string_view(cells[column].text) : std::string_view();
}

double DataTable::number(std::size_t row, std::size_t column) const {
  const std::string_view cell = text(row, column);
  if (const std::optional<double> value = parse_cell(cell, decimal_comma_)) return *value;
  if (cell.empty()) {
    throw Error(where(row, column), fmt::format("expected a number in column {}, found nothing. "
                                                "Fill the cell in, or remove the row",
                                                column + 1));
  }
  throw Error(
      where(row, column),
      fmt::format("expected a number, found '{}'. Write it like {}, without a unit or "
                  "thousands separators",
                  cell, decimal_comma_ ? "1234,5 (the file has decimal commas)" : "1234.5"));
}

Location DataTable::where(std::size_t row, std::size_t column) const {
  const Line& line = rows_.at(row);
  return {file_, line.number, column < line.cells.size() ? line.cells[column].column : 0};
}

}  // namespace zpost
