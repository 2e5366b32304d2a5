#include "report/svg.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "output/markup.hpp"

namespace zpost::svg {
namespace {

constexpr double letter_width = 6.4;

bool starts_letter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }

}  // namespace

std::string drawing(double width, double height, std::string_view description,
                    std::string_view content) {
  return fmt::format(
      R"(<svg width="{0:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}">{3}</svg>)",
      width, height, escaped(description), content);
}

std::string text(Point at, std::string_view style, std::string_view words) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" class="{}">{}</text>)", at.x, at.y + 4, style,
                     escaped(words));
}

std::string line(Point from, Point to, std::string_view style) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" class="{}"/>)", from.x, from.y, to.x,
                     to.y, style);
}

std::string rectangle(Point corner, double width, double height, std::string_view style,
                      std::string_view fill) {
  return fmt::format(
      R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" class="{}" fill="{}"/>)",
      corner.x, corner.y, width, height, style, fill);
}

double text_width(std::string_view words) {
  return letter_width *
         static_cast<double>(std::count_if(words.begin(), words.end(), starts_letter));
}

std::string fitted(std::string_view words, double width) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (starts_letter(words[k]) && text_width(words.substr(0, k)) > width) {
      return std::string(words.substr(0, k)) + "…";
    }
  }
  return std::string(words);
}

}  // namespace zpost::svg
