// Coefficients that may be tables in temperature, at many points at once.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <string>
#include <vector>
#include <zpost/declaration.hpp>

namespace zpost::plugins {

struct NamedCoefficient {
  std::string name{};
  Coefficient value{};
};
using NamedCoefficients = std::vector<NamedCoefficient>;

/// Fills `result` and returns it. Only a table reads `temperatures`.
inline std::span<double> values_at(const Coefficient& coefficient,
                                   std::span<const double> temperatures, std::span<double> result) {
  if (coefficient.is_table()) {
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = coefficient.at(temperatures[i]);
  } else {
    std::fill(result.begin(), result.end(), coefficient.at(0));
  }
  return result;
}

inline double largest_value(const Coefficient& coefficient) {
  return *std::max_element(coefficient.values().begin(), coefficient.values().end());
}

/// Whether it differs at the two temperatures by more than their rounding explains.
inline bool changes_between(const Coefficient& coefficient, double first, double second) {
  const double before = coefficient.at(first);
  return std::abs(coefficient.at(second) - before) > 1e-7 * std::abs(before);
}

/// Joins the names that are not marked as present: "m and nu".
inline std::string missing_names(const std::vector<std::pair<std::string, bool>>& names) {
  std::string text;
  for (const auto& [name, is_present] : names) {
    if (!is_present) text += (text.empty() ? "" : " and ") + name;
  }
  return text;
}

}  // namespace zpost::plugins
