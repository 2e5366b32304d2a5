// An open results file, and the encoding that its first bytes show.
#pragma once

#include <memory>
#include <optional>

#include "common/input_file.hpp"
#include "cursor.hpp"

namespace zpost::readers::abaqus {

struct Encoding {
  bool ascii = false;
  bool big_endian = false;
  /// Of a binary file: where in a word its integer lies, once the word is in native order.
  std::size_t integer_offset = 0;
  /// Of the first record: an editor may have put a byte-order mark before it.
  Position start = 0;
};

/// Empty if `head` does not begin with record 1921.
std::optional<Encoding> find_encoding(std::string_view head);

class FilFile {
 public:
  explicit FilFile(const std::filesystem::path& path);

  [[nodiscard]] const InputFile& input() const { return input_; }
  [[nodiscard]] const Encoding& encoding() const { return encoding_; }
  /// `expected_end` only sizes the reads. Each thread needs a cursor of its own.
  [[nodiscard]] std::unique_ptr<Cursor> cursor(Position start, Position expected_end) const;
  /// About how many positions that many bytes hold.
  [[nodiscard]] Position positions_in(std::uint64_t bytes) const;
  [[nodiscard]] Location where(Position position) const;

 private:
  InputFile input_;
  Encoding encoding_;
};

std::unique_ptr<Cursor> ascii_cursor(const FilFile& file, Position start, Position expected_end);
std::unique_ptr<Cursor> binary_cursor(const FilFile& file, Position start, Position expected_end);
std::uint64_t byte_of_word(Position word);

}  // namespace zpost::readers::abaqus
