#include "common/fortran_number.hpp"

#include <zpost/text.hpp>

namespace zpost::readers {

double detail::parse_rare_real(std::string_view field) {
  field = trim(field);
  std::array<char, 64> text{};
  if (field.size() >= text.size() / 2) return NAN;
  std::size_t length = 0;
  for (std::size_t i = 0; i < field.size(); ++i) {
    const bool is_sign = field[i] == '+' || field[i] == '-';
    if (is_sign && i > 0 && is_digit(field[i - 1])) text[length++] = 'E';
    text[length++] = field[i] == 'D' ? 'E' : field[i];
  }
  return parse_number({text.data(), length}).value_or(NAN);
}

}  // namespace zpost::readers
