// The report's tables. Each takes plain text and escapes it.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace zpost::html {

/// `<name>text</name>`, with a class if `style` is not empty.
std::string element(const std::string& name, const std::string& text,
                    const std::string& style = "");

/// Labels on the left and texts on the right.
std::string facts(const std::vector<std::pair<std::string, std::string>>& lines);

/// The first row holds the headings. Columns beyond the page's width go into further tables, each
/// with the first column again.
std::string table(const std::vector<std::vector<std::string>>& rows);

}  // namespace zpost::html
