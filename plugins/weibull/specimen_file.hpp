#pragma once

#include <vector>
#include <zpost/declaration.hpp>

#include "specimen.hpp"

namespace zpost::plugins {

/// The loads or strengths of a list, or of a table's one column of numbers; else of the column
/// whose heading or number is the word of `column`. A column `censored` marks survivors with 1.
std::vector<Specimen> read_specimens(const std::filesystem::path& file,
                                     std::optional<Arguments> column);

}  // namespace zpost::plugins
