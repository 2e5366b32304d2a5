#include "output/summary.hpp"

#include <fmt/format.h>

#include "output/describe.hpp"
#include "output/text_table.hpp"

namespace zpost {
namespace {

constexpr std::size_t label_width = 17;

std::string short_table(const Table& table, const std::vector<std::string>& wanted) {
  constexpr std::size_t most_rows = 25;
  const std::vector<std::vector<std::string>> cells = excerpt(table, wanted, most_rows);
  const std::size_t count = table.rows.size();
  const std::size_t shown = cells.size() - 1;
  return (table.name == "main" ? "\n" : fmt::format("\n  {}:\n", one_line(table.name))) +
         align_columns(cells, "  ") +
         (shown < count ? fmt::format("  ({} of {} rows, evenly spaced)\n", shown, count) : "");
}

std::string process_summary(const ProcessOutcome& process) {
  std::string text = "\n" + one_line(title(process));
  if (process.is_local && process.tables.empty() && process.materials.empty()) {
    if (!process.variables.empty())
      text += one_line(fmt::format(": {}", fmt::join(process.variables, " ")));
    return text + "\n";
  }
  text += "\n";
  for (const auto& [label, line] : basis(process))
    text += hanging_text("  " + label, label_width, line);
  if (const Table* main = process.find("main"); main != nullptr && process.shown.empty()) {
    text += short_table(*main, main->columns);
  }
  for (const auto& [name, columns] : process.shown) {
    if (const Table* table = process.find(name)) text += short_table(*table, columns);
  }
  const Row& answers = process.answers.empty() ? process.scalars : process.answers;
  if (!answers.empty()) text += "\n";
  for (const auto& [label, value] : answers)
    text += one_line("  " + label + ": " + readable(value)) + "\n";
  return text;
}

}  // namespace

std::string summary(const Outcome& outcome) {
  constexpr std::size_t most_files = 8;
  std::string text;
  for (const auto& source : outcome.sources) text += hanging_text("results", 9, describe(*source));
  for (const ProcessOutcome& process : outcome.processes) text += process_summary(process);
  if (outcome.written.empty()) return text;
  std::string files;
  for (std::size_t k = 0; k < outcome.written.size(); ++k) {
    if (outcome.written.size() > most_files && outcome.written[k].extension() == ".vtu") continue;
    files += " " + outcome.written[k].string();
  }
  return text + "\n" + one_line("wrote" + files) + "\n";
}

}  // namespace zpost
