// The choices that define a Weibull stress, shared by beremin and weibull_fit.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <zpost/process.hpp>

namespace zpost::plugins {

struct CleavageModel {
  enum class Zone : std::uint8_t { strain, active, mises, none };
  enum class Average : std::uint8_t { none, all, plastic_over_element, plastic, tensor };
  enum class Envelope : std::uint8_t { plastic, all, none };

  std::string stress = "sig";
  std::string strain = "epcum";
  Zone zone = Zone::strain;
  /// The plastic strain to exceed, or the von Mises stress to reach.
  double limit = 0;
  Average average = Average::none;
  /// A count, `all` or `half`.
  std::string min_points = "1";
  /// The tensor of the strain correction; empty without one.
  std::string correction;
  double correction_divisor = 2;
  Envelope envelope = Envelope::plastic;
  /// In place of the results' own.
  std::optional<double> temperature;

  double sigma_0 = 0;
  Coefficient sigma_u;
  std::optional<double> sigma_ref;

  void parse_zone(Arguments& words);
  static Entry& declare_zone(Declaration& declaration, std::function<void(Arguments&)> parser);
  /// All but `*plastic_zone` and `*temperature`, which a fit takes for each series.
  void declare_options(Declaration& declaration);
  void declare_coefficients(Declaration& declaration, const std::string& sigma_u_help);

  /// The stress to which sigma_w refers; empty without sigma_u.
  [[nodiscard]] std::optional<double> reference() const;
  /// How many of an element's points must be in the zone.
  [[nodiscard]] std::size_t points_needed(std::size_t points) const;
  [[nodiscard]] bool has_history() const;
  /// A sentence with the options that fitted coefficients depend on, as a deck has them.
  [[nodiscard]] std::string conditions() const;
  /// Warns if the coefficients come with such sentences, and none of them is this model's.
  void check_conditions(Setup& setup) const;
};

}  // namespace zpost::plugins
