// Errors that the user can mend: what was found, what was expected, and the next step.
// These are plain values, for any thread. An Error thrown in a sweep reaches the host too.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace zpost {

/// A place in an input. Lines and columns count from 1, and 0 means unknown.
struct Location {
  std::filesystem::path file{};
  std::size_t line = 0;
  std::size_t column = 0;
  std::optional<std::uint64_t> byte{};  ///< In a binary file, in place of line and column.

  /// `file:line:column`, or `file: byte N`.
  [[nodiscard]] std::string text() const;
};

/// Ends the job with exit status 1. The host adds the deck's line to one that has no location.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message);
  Error(const Location& where, const std::string& message);

  [[nodiscard]] bool has_location() const { return has_location_; }

 private:
  bool has_location_ = false;
};

/// A sentence for a wrong name that lists the right ones, nearest first.
std::string suggest(std::string_view wrong, std::span<const std::string> known);

}  // namespace zpost
