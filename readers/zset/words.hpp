// The words of a text mesh or an index, with their places for errors.
#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <zpost/error.hpp>

namespace zpost::readers::zset {

class Words {
 public:
  /// Reads the whole file.
  Words(std::filesystem::path file, std::size_t most_bytes);

  /// Whether a word follows, on this line or a later one. `%` and `#` start comments.
  bool more() {
    for (; at_ < text_.size(); ++at_) {
      if (is_comment(text_[at_])) skip_line();
      if (!is_blank(text_[at_])) return true;
      if (at_ == text_.size()) break;
    }
    return false;
  }
  bool more_on_line();
  /// Whether a word follows that does not begin with a star.
  bool more_data() { return more() && text_[at_] != '*'; }
  /// Empty at the end of the file.
  std::string_view next();
  void skip_line();
  [[nodiscard]] std::string_view rest() const { return std::string_view(text_).substr(at_); }

  /// `what` is for the error, such as "a node's number".
  std::int64_t integer(const char* what) { return number<std::int64_t>(what); }
  double real(const char* what) { return number<double>(what); }

  /// At the last word taken.
  [[noreturn]] void fail(const std::string& message) const;
  [[noreturn]] void expected(const std::string& what) const;

 private:
  static bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }
  static bool is_comment(char letter) { return letter == '%' || letter == '#'; }

  template <class T>
  T number(const char* what) {
    more();
    word_ = at_;
    T value{};
    const auto [end, error] = std::from_chars(&text_[at_], text_.data() + text_.size(), value);
    if (error != std::errc{} || !is_blank(*end) || !std::isfinite(value)) {
      return static_cast<T>(rare_number(what, std::is_integral_v<T>));
    }
    at_ = static_cast<std::size_t>(end - text_.data());
    return value;
  }
  double rare_number(const char* what, bool whole);

  std::filesystem::path file_;
  std::string text_;
  std::size_t at_ = 0;
  std::size_t word_ = 0;
};

}  // namespace zpost::readers::zset
