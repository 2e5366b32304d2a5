#include "cli/inw/lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <zpost/text.hpp>

namespace zpost::inw {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Such as 0,049, with or without a separating comma after it.
bool may_have_decimal_comma(std::string_view word) {
  if (word.ends_with(',')) word.remove_suffix(1);
  const std::size_t comma = word.find(',');
  return comma != word.npos && comma > 0 && comma + 1 < word.size() && is_digit(word[comma - 1]) &&
         std::all_of(word.begin() + comma + 1, word.end(), is_digit) && word.find('.') == word.npos;
}

}  // namespace

Text Text::part(std::size_t from, std::size_t count) const {
  const std::string_view raw = std::string_view(text).substr(std::min(from, text.size()), count);
  const std::string_view kept = trim(raw);
  Text result{std::string(kept), where};
  result.where.column +=
      from + (kept.empty() ? 0 : static_cast<std::size_t>(kept.data() - raw.data()));
  return result;
}

std::vector<Text> Text::split(std::string_view separators) const {
  std::vector<Text> parts;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, from), text.size());
    parts.push_back(part(from, end - from));
    from = end + 1;
  }
  return parts;
}

char Text::initial() const { return lower_case(text.substr(0, 1))[0]; }

double Text::number() const {
  if (const std::optional<double> value = parse_number(text)) return *value;
  refuse(text.find(',') == text.npos ? "a number" : "a number with a decimal point");
}

double Text::positive_number() const {
  if (number() <= 0) refuse("a number above 0");
  return number();
}

int Text::whole_number(int least, int most) const {
  const double value = number();
  if (value != std::floor(value) || value < least || value > most)
    refuse(fmt::format("a whole number from {} to {}", least, most));
  return static_cast<int>(value);
}

void Text::refuse(const std::string& expected) const {
  throw Error(where,
              fmt::format("expected {}, found {}", expected,
                          text.empty() ? "nothing" : "'" + decode_text(text.substr(0, 60)) + "'"));
}

Setting::Setting(const Text& text) {
  const std::size_t sign = text.text.find_first_of("=:");
  name = text.part(0, sign);
  if (sign != text.text.npos) rest = text.part(sign + 1);
  if (name.text.empty() || name.text.find_first_of(" \t,") != name.text.npos)
    name.refuse("a keyword without blanks or commas, and '=' before any value");
}

const Text& Setting::value() const {
  if (!rest || rest->text.empty())
    throw Error(name.where, fmt::format("{0} needs a value, as in {0}=1", name.text));
  return *rest;
}

std::vector<Text> split_lines(const std::filesystem::path& file, std::string_view text) {
  std::vector<Text> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view raw = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(raw.size() + 1, text.size()));
    if (trim(raw).empty() || trim(raw).starts_with("**")) continue;
    lines.push_back(Text{std::string(raw), {file, number, 1}}.part(0));
  }
  return lines;
}

std::vector<Text> number_list(std::span<const Text> lines) {
  std::vector<Text> numbers;
  std::size_t words = 0;
  std::size_t doubtful = 0;
  for (const Text& line : lines) {
    for (const Text& word : line.split(" \t")) {
      words += word.text.empty() ? 0 : 1;
      doubtful += may_have_decimal_comma(word.text) ? 1 : 0;
      for (Text& number : word.split(",")) {
        if (!number.text.empty()) numbers.push_back(std::move(number));
      }
    }
  }
  if (doubtful > 1 && 2 * doubtful > words) {
    throw Error(numbers[0].where,
                "the commas of this list are ambiguous: sigw1 takes them for separators, but they "
                "look like decimal commas. Use decimal points, or put a blank after each comma");
  }
  return numbers;
}

std::vector<StepRow> step_list(std::span<const Text> lines, bool with_load) {
  constexpr int most = std::numeric_limits<int>::max();
  std::vector<StepRow> rows;
  for (const Text& line : lines) {
    const std::vector<Text> cells = line.split(",");
    if (cells.size() != (with_load ? 3 : 2)) {
      line.refuse(with_load ? "'[step], increment, load' (plain loads need #NURZAHL above them)"
                            : "'[step], increment', with the comma even if the step is left out");
    }
    const int last_step = rows.empty() ? 1 : rows.back().step;
    rows.push_back({cells[0].text.empty() ? last_step : cells[0].whole_number(1, most),
                    cells[1].whole_number(0, most), with_load ? cells[2].number() : 0, line.where});
  }
  return rows;
}

}  // namespace zpost::inw
