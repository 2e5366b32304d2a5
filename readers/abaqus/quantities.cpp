#include "quantities.hpp"

#include <algorithm>

#include "common/fortran_number.hpp"

namespace zpost::readers::abaqus {

const std::vector<Family>& families() {
  using Q = Quantity;
  static const std::vector<std::string> tensor{"11", "22", "33", "12", "23", "31"};
  static const std::vector<std::string> vector{"1", "2", "3"};
  static const std::vector<Family> all{
      {"sig", tensor, {Q::stress}, "S"},
      {"sigp", vector, {Q::principal_stress, Q::stress_invariants}, "S"},
      {"eto", tensor, {Q::strain, Q::logarithmic_strain}, "E"},
      {"ep", tensor, {Q::plastic_strain}, "PE"},
      {"epcum", {""}, {Q::cumulated_strain, Q::cumulated_in_plastic_strain}, "PE"},
      {"temperature", {""}, {Q::temperature}, "TEMP"},
      {"sdv", {}, {Q::state}, "SDV"},
      {"ivol", {""}, {Q::volume}, "IVOL"},
      {"coord", vector, {Q::position}, "COORD"},
      {"U", vector, {Q::displacement}, "U"},
      {"RU", vector, {Q::reaction}, "RF"},
      {"COORD", vector, {Q::node_position}, "COORD"}};
  return all;
}

std::optional<Component> find_component(const std::string& variable) {
  for (const Family& family : families()) {
    if (!variable.starts_with(family.stem)) continue;
    const std::string suffix = variable.substr(family.stem.size());
    if (suffix.empty()) return Component{&family, 0};
    const auto found = std::find(family.suffixes.begin(), family.suffixes.end(), suffix);
    if (found != family.suffixes.end()) {
      return Component{&family, static_cast<std::size_t>(found - family.suffixes.begin())};
    }
    const std::int64_t number = parse_fortran_integer(suffix).value_or(0);
    if (family.suffixes.empty() && number > 0) {
      return Component{&family, static_cast<std::size_t>(number - 1)};
    }
  }
  return std::nullopt;
}

}  // namespace zpost::readers::abaqus
