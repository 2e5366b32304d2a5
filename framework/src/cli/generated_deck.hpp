// The deck that a shortcut writes in memory. Errors point to what the user wrote, not into it.
#pragma once

#include "cli/command_line.hpp"

namespace zpost::cli {

class GeneratedDeck {
 public:
  /// One line. An error in it is reported at `origin`.
  void add(const std::string& line, const Location& origin = {});
  /// One line that stands for a flag. An error in it is a UsageError.
  void add_flag(const std::string& line);

  [[nodiscard]] const std::string& text() const { return text_; }
  /// Paths are relative to the working folder. Writes no .post and no .json.
  Outcome run(JobRequest request, Host& host) const;

 private:
  std::string text_;
  /// For each line; empty for a flag.
  std::vector<std::optional<Location>> origins_;
};

}  // namespace zpost::cli
