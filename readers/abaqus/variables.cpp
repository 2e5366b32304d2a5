#include "variables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zpost::readers::abaqus {
namespace {

bool has(const Tally& tally, const Family& family) {
  return std::any_of(family.sources.begin(), family.sources.end(),
                     [&](Quantity quantity) { return tally.count(quantity) > 0; });
}

/// A sentence if the file has the variable, but not in a form that zpost can integrate.
std::string why_unusable(const Family& family, const OpenedFile& opened, const Contents& all) {
  const auto holds = [&](const Tally& tally) {
    return family.request == "S" ? tally.has_stress() : has(tally, family);
  };
  const Tally usable = opened.placement.usable(all);
  if (has(usable, family)) return {};
  if (holds(usable)) return "The file has principal stresses, but not the tensor. ";
  for (std::size_t k = 0; k < all.types.size(); ++k) {
    if (!holds(all.at(k, Site::points)) && !holds(all.at(k, Site::centroid))) continue;
    const Site site = opened.placement.types[k].site;
    const char* cause = "at another position than their stress";
    if (site == Site::other) {
      cause = "which zpost does not integrate";
    } else if (holds(all.at(k, site))) {
      cause = "as principal values, which cannot be interpolated through the thickness";
    }
    return fmt::format("The file has it for the {} elements, {}. ", opened.mesh.types()[k].name,
                       cause);
  }
  return holds(all.extrapolated)
             ? "The file has it at the nodes only, and nodal averages are not integrated. "
             : "";
}

std::string request_lines(const Family& family, bool is_explicit) {
  const std::string frequency = is_explicit ? "  *FILE OUTPUT, NUMBER INTERVAL=20\n" : "";
  if (is_nodal(family.sources[0])) return frequency + "  *NODE FILE\n  " + family.request;
  if (is_explicit) {
    return frequency + "  *EL FILE\n  " + (family.stem == "epcum" ? "PEEQ" : family.request);
  }
  return "  *EL FILE, POSITION=INTEGRATION POINTS\n  " +
         (family.request == "S" ? "S, PE" : family.request);
}

}  // namespace

void list_variables(const OpenedFile& opened, const Contents& all, Catalog& catalog) {
  const Tally usable = opened.placement.usable(all);
  for (const Family& family : families()) {
    if (!has(usable, family) || (family.stem == "sigp" && usable.count(Quantity::stress) > 0)) {
      continue;
    }
    std::vector<std::string>& names =
        is_nodal(family.sources[0]) ? catalog.node_variables : catalog.point_variables;
    for (const std::string& suffix : family.suffixes) names.push_back(family.stem + suffix);
    for (std::size_t k = 1; family.suffixes.empty() && k <= usable.state_variables; ++k) {
      names.push_back(family.stem + std::to_string(k));
    }
  }
  if (usable.count(Quantity::local_axes) > 0) {
    catalog.notes.emplace_back("tensors in local axes are turned to global ones, except in shells");
  }
}

std::string advice_for(const std::string& variable, const OpenedFile& opened, const Contents& all) {
  const std::optional<Component> component = find_component(variable);
  if (!component) return {};
  const Family& family = *component->family;
  if (family.stem == "sigp" && opened.placement.usable(all).count(Quantity::stress) > 0) {
    return "The file has the tensor: **process eigen2 *var sig makes its principal values.";
  }
  return fmt::format("{}Add these lines to each step of the ABAQUS job:\n{}",
                     why_unusable(family, opened, all),
                     request_lines(family, opened.history.is_explicit()));
}

}  // namespace zpost::readers::abaqus
