#include "cleavage_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <zpost/text.hpp>

namespace zpost::plugins {
namespace {

using Names = std::vector<std::string>;

constexpr const char* opening = "Fitted with *plastic_zone ";

// In the order of the enumerations.
const Names zones{"strain", "active", "mises", "none"};
const Names averages{"none", "all", "plastic_over_element", "plastic", "tensor"};
const Names envelopes{"plastic", "all", "none"};

template <class Choice>
Choice take(Arguments& words, const Names& names) {
  return static_cast<Choice>(std::find(names.begin(), names.end(), words.choice(names)) -
                             names.begin());
}

template <class Choice>
const std::string& name_of(Choice choice, const Names& names) {
  return names.at(static_cast<std::size_t>(choice));
}

template <class Choice>
void declare_choice(Declaration& declaration, const std::string& name, Choice& member,
                    const Names& names, const std::string& help) {
  declaration
      .parsed_option(name, fmt::format("{}", fmt::join(names, "|")), help,
                     [&](Arguments& words) { member = take<Choice>(words, names); })
      .default_text(name_of(member, names));
}

std::string parse_min_points(Arguments& words) {
  if (!parse_number(words.peek())) return words.choice({"all", "half"});
  const int count = words.integer();
  if (count < 1) words.fail(fmt::format("expected at least 1, all or half, found {}", count));
  return std::to_string(count);
}

}  // namespace

void CleavageModel::parse_zone(Arguments& words) {
  zone = take<Zone>(words, zones);
  if (zone == Zone::mises) {
    limit = words.positive_number();
  } else if (zone != Zone::none && !words.done()) {
    limit = words.number();
    if (limit < 0) words.fail(fmt::format("expected a limit of at least 0, found {}", limit));
  }
  words.expect_done();
}

Entry& CleavageModel::declare_zone(Declaration& declaration,
                                   std::function<void(Arguments&)> parser) {
  return declaration
      .parsed_option("plastic_zone", "strain [LIMIT]|active [LIMIT]|mises YIELD|none",
                     "where cleavage can start", std::move(parser))
      .default_text("strain 0");
}

void CleavageModel::declare_options(Declaration& declaration) {
  declaration.option("var", stress, "the stress tensor").alias("stress");
  declaration.option("strain", strain, "the cumulated plastic strain");
  declare_choice(declaration, "average", average, averages,
                 "how the stress is averaged over an element");
  declaration
      .parsed_option("min_plastic_points", "N|all|half",
                     "an averaged element is in the zone when so many of its points are",
                     [this](Arguments& words) { min_points = parse_min_points(words); })
      .default_text(min_points);
  declaration.parsed_option(
      "strain_correction", "TENSOR [N]",
      "multiplies the stress by exp(-e/N), e being that strain along s1; N is 2 unless given",
      [this](Arguments& words) {
        correction = words.word();
        if (!words.done()) correction_divisor = words.positive_number();
      });
  declare_choice(declaration, "envelope", envelope, envelopes,
                 "the largest stress while in the zone, the largest ever, or the present one");
}

void CleavageModel::declare_coefficients(Declaration& declaration,
                                         const std::string& sigma_u_help) {
  declaration.coefficient("sigma_u", sigma_u, sigma_u_help).optional().above(0).unit({.stress = 1});
  declaration.coefficient("sigma_0", sigma_0, "the threshold")
      .optional()
      .at_least(0)
      .unit({.stress = 1});
  declaration
      .coefficient("sigma_ref", sigma_ref,
                   "with a table of sigma_u, the scale of sigma_w; else the table's first value")
      .above(0)
      .unit({.stress = 1});
}

std::optional<double> CleavageModel::reference() const {
  if (!sigma_u.given()) return {};
  return sigma_u.is_table() && sigma_ref ? *sigma_ref : sigma_u.values().front();
}

std::size_t CleavageModel::points_needed(std::size_t points) const {
  if (min_points == "all") return points;
  return min_points == "half" ? (points + 1) / 2 : std::stoul(min_points);
}

bool CleavageModel::has_history() const {
  return envelope != Envelope::none || zone == Zone::active || zone == Zone::mises ||
         average == Average::tensor;
}

std::string CleavageModel::conditions() const {
  std::string text = opening + name_of(zone, zones);
  if (zone != Zone::none) text += fmt::format(" {}", limit);
  text += " *average " + name_of(average, averages);
  if (average != Average::none) text += " *min_plastic_points " + min_points;
  if (!correction.empty())
    text += fmt::format(" *strain_correction {} {}", correction, correction_divisor);
  return text + " *envelope " + name_of(envelope, envelopes) + ".";
}

void CleavageModel::check_conditions(Setup& setup) const {
  const std::string stated = setup.conditions();
  if (stated.find(opening) == stated.npos || stated.find(conditions()) != stated.npos) return;
  setup.results().warn(
      "the coefficients hold only in beremin with the same options as in their fit, but this "
      "process differs. " +
      stated);
}

}  // namespace zpost::plugins
