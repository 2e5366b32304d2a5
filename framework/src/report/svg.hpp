// The elements that the report's drawings are made of. Lengths are CSS pixels, and y points down.
#pragma once

#include <string>
#include <string_view>

namespace zpost::svg {

/// Of the page's text, on screen and on paper.
constexpr int page_width = 680;

struct Point {
  double x = 0;
  double y = 0;
};

/// A whole drawing. `description` is for those who cannot see it.
std::string drawing(double width, double height, std::string_view description,
                    std::string_view content);

/// `style` names classes of the style sheet, here and below. `at` is on the text's middle line.
std::string text(Point at, std::string_view style, std::string_view words);
std::string line(Point from, Point to, std::string_view style);
std::string rectangle(Point corner, double width, double height, std::string_view style,
                      std::string_view fill = "none");

/// About the width that text() gives it.
double text_width(std::string_view words);
/// `words`, cut short with an ellipsis if they are wider.
std::string fitted(std::string_view words, double width);

}  // namespace zpost::svg
