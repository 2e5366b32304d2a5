#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <zpost/text.hpp>

namespace zpost {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Writes code points as UTF-8, with one kind of line end, blank and minus sign.
class PlainText {
 public:
  void add(char32_t code) {
    const bool ends_pair = code == '\n' && after_return_;
    after_return_ = code == '\r';
    // Zero-width marks, and the end-of-file mark of DOS.
    if (ends_pair || code == 0xFEFF || code == 0x200B || code == 0x1A) return;
    if (code == '\r' || code == '\f' || code == 0x85 || code == 0x2028) code = '\n';
    if (code == 0xA0 || code == 0x202F || (code >= 0x2000 && code <= 0x200A)) code = ' ';
    if (code == 0x2212) code = '-';
    if (code < 0x80) return text_.push_back(static_cast<char>(code));
    const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text_.push_back(static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing))));
    for (int k = trailing - 1; k >= 0; --k) {
      text_.push_back(static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU)));
    }
  }
  std::string take() { return std::move(text_); }

 private:
  std::string text_;
  bool after_return_ = false;
};

std::optional<std::string> from_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  PlainText text;
  for (std::size_t i = 0; i < bytes.size();) {
    char32_t code = static_cast<unsigned char>(bytes[i++]);
    if (code >= 0x80) {
      const std::size_t trailing = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
      if (code < 0xC0 || code > 0xF4 || i + trailing > bytes.size()) return std::nullopt;
      code &= 0x3FU >> trailing;
      for (std::size_t k = 0; k < trailing; ++k) {
        const auto next = static_cast<unsigned char>(bytes[i++]);
        if ((next & 0xC0U) != 0x80) return std::nullopt;
        code = code << 6U | (next & 0x3FU);
      }
      const bool surrogate = code >= 0xD800 && code < 0xE000;
      if (code < smallest[trailing] || code > 0x10FFFF || surrogate) return std::nullopt;
    }
    text.add(code);
  }
  return text.take();
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) -> char32_t {
    return static_cast<unsigned char>(bytes[big_endian ? i : i + 1]) * 256U +
           static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
  };
  PlainText text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >> 10U == 0x36 && i + 3 < bytes.size() && unit(i + 2) >> 10U == 0x37) {
      i += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(i) & 0x3FFU);
    }
    text.add(code >> 11U == 0x1B ? replacement : code);
  }
  if (bytes.size() % 2 != 0) text.add(replacement);
  return text.take();
}

std::string from_windows_1252(std::string_view bytes) {
  constexpr std::u16string_view from_0x80 =
      u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  PlainText text;
  for (const char byte : bytes) {
    const auto code = static_cast<unsigned char>(byte);
    text.add(code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80U] : code);
  }
  return text.take();
}

/// Without a mark, UTF-16 shows by the zero in every other byte of Latin text.
bool is_utf16(std::string_view bytes, bool big_endian) {
  if (bytes.starts_with(big_endian ? "\xFE\xFF" : "\xFF\xFE")) return true;
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 200);
  std::size_t latin = 0;
  for (std::size_t i = 0; i < 2 * pairs; i += 2) {
    latin += bytes[big_endian ? i : i + 1] == 0 && bytes[big_endian ? i + 1 : i] != 0 ? 1 : 0;
  }
  return pairs > 0 && 5 * latin >= 4 * pairs;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  // Meshes of many megabytes are plain ASCII, which needs no conversion.
  const auto is_plain = [](char byte) {
    return static_cast<unsigned char>(byte - ' ') < 0x5F || byte == '\n';
  };
  if (std::all_of(bytes.begin(), bytes.end(), is_plain)) return std::string(bytes);
  for (const bool big_endian : {false, true}) {
    if (is_utf16(bytes, big_endian)) return from_utf16(bytes, big_endian);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  std::optional<std::string> text = from_utf8(bytes);
  return text ? std::move(*text) : from_windows_1252(bytes);
}

std::string read_text(const std::filesystem::path& file, std::size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) throw Error({file}, "is a folder, not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw Error({file}, "cannot be opened: " + std::generic_category().message(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (stream.read(buffer.data(), buffer.size()) || stream.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > most_bytes) {
      throw Error({file}, fmt::format("is larger than the limit of {} MiB for this kind of file. "
                                      "Is it the right one?",
                                      most_bytes >> 20U));
    }
  }
  if (stream.bad()) throw Error({file}, "cannot be read to its end");
  std::string text = decode_text(bytes);
  if (text.find('\0') != std::string::npos) {
    throw Error({file},
                "is a binary file, but text was expected. Name results by **open in a deck, and "
                "save a spreadsheet as CSV");
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string respelled;
  if (const std::size_t letter = text.find_first_of("dD"); letter != std::string_view::npos) {
    respelled = text;
    respelled[letter] = 'e';
    text = respelled;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view white = " \t\r\n\v\f";
  text.remove_prefix(std::min(text.find_first_not_of(white), text.size()));
  return text.substr(0, text.find_last_not_of(white) + 1);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

}  // namespace zpost
