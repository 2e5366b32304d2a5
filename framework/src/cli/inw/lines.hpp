// The words of a sigw1 deck and of its list files: GKSS/WMG/97/3, section 3.2.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>
#include <zpost/error.hpp>

namespace zpost::inw {

inline constexpr std::size_t most_bytes = 1 << 20;

/// Part of a line, without the blanks around it.
struct Text {
  std::string text{};
  Location where{};

  [[nodiscard]] Text part(std::size_t from, std::size_t count = std::string::npos) const;
  /// Empty parts too.
  [[nodiscard]] std::vector<Text> split(std::string_view separators) const;
  /// In lower case; 0 if there is none.
  [[nodiscard]] char initial() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double positive_number() const;
  [[nodiscard]] int whole_number(int least, int most) const;
  /// Throws Error: expected that, found this.
  [[noreturn]] void refuse(const std::string& expected) const;
};

/// `NAME`, `NAME=VALUE` or `NAME: VALUE`.
struct Setting {
  Text name;
  std::optional<Text> rest;

  explicit Setting(const Text& text);
  /// Throws Error if there is none.
  [[nodiscard]] const Text& value() const;
};

/// Those that are neither empty nor comments.
std::vector<Text> split_lines(const std::filesystem::path& file, std::string_view text);

/// Numbers that blanks, commas and line ends separate.
std::vector<Text> number_list(std::span<const Text> lines);

/// A line `[step], increment` and, with a load, `, load`.
struct StepRow {
  int step = 1;
  int increment = 1;
  double load = 0;
  Location where{};
};
std::vector<StepRow> step_list(std::span<const Text> lines, bool with_load);

}  // namespace zpost::inw
