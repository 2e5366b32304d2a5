// Numbers as solvers print them. These are the inner loops of the text readers.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

namespace zpost::readers {

namespace detail {

inline bool is_digit(char letter) { return static_cast<unsigned char>(letter - '0') < 10; }
double parse_rare_real(std::string_view field);

}  // namespace detail

/// A field with blanks before it, as in `-0.630963E+02`, `1.5D-03` or `0.123456-100` (a long
/// exponent drops its letter). Correctly rounded; NaN for anything else, infinity too. For inner
/// loops: GCC copies an optional through memory, which takes longer than the parsing.
inline double fortran_real_or_nan(std::string_view field) {
  static constexpr std::array<double, 23> tens{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  using detail::is_digit;
  // The usual form: [sign] d.ddd, then a letter, a sign and two digits.
  std::size_t at = 0;
  while (at + 8 < field.size() && field[at + 2] != '.' && field[at] == ' ') ++at;
  if (field.size() < at + 8 || field.size() > at + 24) return detail::parse_rare_real(field);
  const std::size_t letter = field.size() - 4;
  const char sign = field[at];
  const char exponent_sign = field[letter + 1];
  // The sign goes in by arithmetic, as a branch on it would often be mispredicted.
  const int minus = static_cast<int>(sign == '-');
  bool usual = sign == ' ' + minus * ('-' - ' ') && is_digit(field[at + 1]) &&
               field[at + 2] == '.' && (field[letter] == 'E' || field[letter] == 'D') &&
               (exponent_sign == '+' || exponent_sign == '-') && is_digit(field[letter + 2]) &&
               is_digit(field[letter + 3]);
  auto digits = static_cast<std::uint64_t>(field[at + 1] - '0');
  for (std::size_t i = at + 3; i < letter; ++i) {
    usual &= is_digit(field[i]);
    digits = 10 * digits + static_cast<std::uint64_t>(field[i] - '0');
  }
  const int written = 10 * (field[letter + 2] - '0') + (field[letter + 3] - '0');
  const int exponent =
      (exponent_sign == '-' ? -written : written) - static_cast<int>(letter - at - 3);
  // Both factors are exact within these bounds, so one operation rounds correctly.
  if (!usual || digits > std::uint64_t{1} << 53U || exponent < -22 || exponent > 22) {
    return detail::parse_rare_real(field);
  }
  const auto whole = static_cast<double>(digits);
  const double value = exponent < 0 ? whole / tens[-exponent] : whole * tens[exponent];
  return value * (1 - 2 * minus);
}

/// The same, but empty for what is no finite number.
inline std::optional<double> parse_fortran_real(std::string_view field) {
  const double value = fortran_real_or_nan(field);
  if (std::isnan(value)) return std::nullopt;
  return value;
}

/// A field with blanks before it.
inline std::optional<std::int64_t> parse_fortran_integer(std::string_view field) {
  while (field.starts_with(' ')) field.remove_prefix(1);
  const bool negative = field.starts_with('-');
  if (negative) field.remove_prefix(1);
  if (field.empty() || field.size() > 18) return std::nullopt;
  std::int64_t value = 0;
  for (const char letter : field) {
    if (!detail::is_digit(letter)) return std::nullopt;
    value = 10 * value + (letter - '0');
  }
  return negative ? -value : value;
}

}  // namespace zpost::readers
