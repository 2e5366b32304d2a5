// The Fortran records of a post file, alike for its binary and its formatted form.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/file_cursor.hpp"

namespace zpost::readers::marc {

/// Formatted numbers fill 13 columns, six to a line.
inline constexpr std::size_t number_width = 13;
inline constexpr std::size_t numbers_per_line = 6;

struct Form {
  bool is_text = false;
  std::endian order = std::endian::little;
  std::size_t line_end = 1;  ///< 2 for CR LF.
  std::size_t start = 0;     ///< After a byte-order mark.

  /// The bytes of a record of numbers, if the lines are regular.
  [[nodiscard]] std::uint64_t record_size(std::uint64_t words) const {
    if (!is_text) return 4 * words + 8;
    return number_width * words + (words + numbers_per_line - 1) / numbers_per_line * line_end;
  }
  /// Where a word begins in its record.
  [[nodiscard]] std::size_t word_offset(std::size_t word) const {
    return is_text ? number_width * word + word / numbers_per_line * line_end : 4 + 4 * word;
  }
};

/// None if the bytes are not the start of a post file. Untagged revisions count as post files.
std::optional<Form> find_form(std::string_view head);

/// The file ends early, as that of a running or killed job does.
class CutShort : public Error {
 public:
  using Error::Error;
};

enum class Mark : std::uint8_t { block, block_end, increment, increment_end, file_end, other };

class Records {
 public:
  Records(const InputFile& file, const Form& form, std::uint64_t offset, int block)
      : cursor_(file, offset), form_(form), block_(block), place_(offset) {}

  [[nodiscard]] std::uint64_t offset() const { return cursor_.offset(); }
  [[nodiscard]] std::uint64_t remaining() const { return cursor_.remaining(); }
  /// The five digits of the last block opened: three for its kind, two for its variant.
  [[nodiscard]] int block() const { return block_; }

  /// Takes the next record, whatever it is.
  Mark mark();
  void end_block();
  void skip_block();
  /// Whether only white space is left.
  bool at_end();

  /// Opens a record of that many numbers, and then characters. integer() and real() take them.
  void begin(std::size_t words, std::size_t characters = 0);
  std::int64_t integer();
  double real();
  template <std::size_t Count>
  std::array<std::int64_t, Count> integers() {
    std::array<std::int64_t, Count> words{};
    begin(Count);
    for (std::int64_t& word : words) word = integer();
    return words;
  }
  std::string text(std::size_t characters);

  /// Passes `count` records of numbers that text follows. It jumps if their size is as computed.
  void skip(std::uint64_t count, std::size_t words);
  /// Passes records up to the next one of text.
  void skip_numbers();

  /// Refuses a count outside the range.
  [[nodiscard]] std::size_t checked(std::int64_t count, const char* noun, std::uint64_t least,
                                    std::uint64_t most) const;
  /// At the last record or number taken.
  [[noreturn]] void fail(const std::string& message) const;
  [[noreturn]] void damaged(const std::string& message) const;

 private:
  std::string_view next_record(std::optional<std::size_t> length = {});
  std::string_view next_line();
  std::string_view next_field();
  [[nodiscard]] bool is_numbers(std::string_view record) const;
  bool text_begins_at(std::uint64_t offset);
  [[nodiscard]] bool file_is_closed() const;
  [[noreturn]] void fail_at_end() const;

  FileCursor cursor_;
  Form form_;
  int block_;
  std::uint64_t place_;
  std::uint64_t next_place_ = 0;
  std::string_view rest_;  ///< Of the record, or of the line.
  std::size_t words_left_ = 0;
  bool has_label_ = false;
};

}  // namespace zpost::readers::marc
