#include "fil_file.hpp"

#include <array>

namespace zpost::readers::abaqus {

std::optional<Encoding> find_encoding(std::string_view head) {
  using namespace std::string_view_literals;
  const auto has = [&](std::size_t offset, std::string_view bytes) {
    return head.size() >= offset && head.substr(offset).starts_with(bytes);
  };
  // A block's marker, 4096, and in the second word the key 1921.
  if (has(0, "\0\x10\0\0"sv) && has(12, "\x81\x07\0\0"sv)) return Encoding{};
  for (const std::size_t half : {0, 4}) {
    if (has(0, "\0\0\x10\0"sv) && has(12 + half, "\0\0\x07\x81"sv)) {
      return Encoding{.big_endian = true, .integer_offset = 4 - half};
    }
  }
  const std::size_t start = has(0, "\xEF\xBB\xBF") ? 3 : 0;
  if (has(start, "*I 19I 41921")) return Encoding{.ascii = true, .start = start};
  return std::nullopt;
}

FilFile::FilFile(const std::filesystem::path& path) : input_(path) {
  std::array<char, 32> head{};
  const std::optional<Encoding> found = find_encoding({head.data(), input_.read_some(0, head)});
  if (!found) throw Error({path}, "does not begin with record 1921, as a .fil file does");
  encoding_ = *found;
}

std::unique_ptr<Cursor> FilFile::cursor(Position start, Position expected_end) const {
  return (encoding_.ascii ? ascii_cursor : binary_cursor)(*this, start, expected_end);
}

Position FilFile::positions_in(std::uint64_t bytes) const {
  return encoding_.ascii ? bytes : bytes / sizeof(double);
}

Location FilFile::where(Position position) const {
  return encoding_.ascii ? input_.at_line(position) : input_.at_byte(byte_of_word(position));
}

}  // namespace zpost::readers::abaqus
