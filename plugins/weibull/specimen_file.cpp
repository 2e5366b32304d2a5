#include "specimen_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <zpost/text.hpp>

namespace zpost::plugins {
namespace {

std::size_t named_column(const DataTable& table, const std::filesystem::path& file,
                         Arguments& name) {
  const std::string word = name.word();
  if (const std::optional<std::size_t> found = table.find(word)) return *found;
  const double number = parse_number(word).value_or(0);
  if (number >= 1 && number <= static_cast<double>(table.columns()) && number == std::floor(number))
    return static_cast<std::size_t>(number) - 1;
  throw Error({file},
              fmt::format("has no column '{}'. {}Give a heading, or a number from 1 to {}", word,
                          table.headings().empty() ? "" : suggest(word, table.headings()) + " ",
                          table.columns()));
}

std::size_t only_column(const DataTable& table, std::optional<std::size_t> censored) {
  std::vector<std::size_t> columns = table.numeric_columns();
  std::erase(columns, censored);
  if (columns.size() == 1) return columns[0];
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t k : columns)
    names.push_back(table.headings().empty() ? std::to_string(k + 1) : table.headings()[k]);
  throw Error(table.where(0, 0),
              columns.empty()
                  ? "expected a column of numbers besides `censored`, found none"
                  : fmt::format("found several columns of numbers ({}). Name the one with the "
                                "values by *column (--column), or put one value on each line",
                                fmt::join(names, ", ")));
}

/// Under another heading, the survivors would pass for fractures.
void refuse_other_marks(const DataTable& table, const std::filesystem::path& file) {
  for (const std::string& heading : table.headings()) {
    const std::string name = lower_case(heading);
    for (const char* stem : {"censor", "surviv", "runout", "run-out", "run out", "suspen"}) {
      if (name.find(stem) == std::string::npos) continue;
      throw Error({file},
                  fmt::format("the column '{}' seems to mark survivors. Head it `censored`, "
                              "with 1 for a survivor and 0 for a fracture",
                              heading));
    }
  }
}

bool is_censored(const DataTable& table, std::size_t row, std::size_t column) {
  const std::string_view text = table.text(row, column);
  const double mark = text.empty() ? 0 : parse_number(text).value_or(-1);
  if (mark != 0 && mark != 1) {
    throw Error(table.where(row, column),
                fmt::format("expected 1 for a survivor or 0 for a fracture, found '{}'", text));
  }
  return mark == 1;
}

}  // namespace

std::vector<Specimen> read_specimens(const std::filesystem::path& file,
                                     std::optional<Arguments> column) {
  const DataTable table(file);
  const std::optional<std::size_t> censored = table.find("censored");
  if (!censored && table.columns() > 1) refuse_other_marks(table, file);
  const bool is_list = !column && !censored && table.is_list();
  const std::vector<std::size_t> columns =
      is_list
          ? table.numeric_columns()
          : std::vector{column ? named_column(table, file, *column) : only_column(table, censored)};
  std::vector<Specimen> specimens;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const std::size_t k : columns) {
      if (is_list && table.text(row, k).empty()) continue;
      specimens.push_back({table.number(row, k), table.where(row, k),
                           censored && is_censored(table, row, *censored)});
    }
  }
  return specimens;
}

}  // namespace zpost::plugins
