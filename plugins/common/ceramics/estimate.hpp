// What a ceramic model finds for one row of the results.
#pragma once

#include <cmath>
#include <string>
#include <vector>
#include <zpost/results.hpp>

namespace zpost::plugins {

/// The risk from one kind of flaw in one part.
struct Share {
  /// If not empty, it gets the columns `risk_NAME` and `life_risk_NAME`.
  std::string name{};
  double risk = 0;
  double life_risk = 0;
  /// m, or its largest value.
  double modulus = 1;
};

/// For one part, or for the whole region.
struct Estimate {
  std::vector<Share> shares{};
  /// Further columns.
  Row details{};

  /// Under `factor` times the load, provided that each share goes with the power m of the load.
  [[nodiscard]] double risk(double factor = 1) const { return sum(&Share::risk, factor); }
  [[nodiscard]] double life_risk(double factor = 1) const { return sum(&Share::life_risk, factor); }

 private:
  [[nodiscard]] double sum(double Share::*member, double factor) const {
    double total = 0;
    for (const Share& share : shares) {
      if (share.*member != 0) total += share.*member * std::pow(factor, share.modulus);
    }
    return total;
  }
};

/// Nadler's lifetime holds only beyond the time t0; before it, it is below the risk at once.
inline bool is_too_short(double life_risk, double risk) { return life_risk < (1 - 1e-9) * risk; }
inline constexpr const char* too_short_warning =
    "life_risk is below risk: the lifetime model does not hold for times under t0. Use the larger "
    "of the two";

/// By variant of the model, such as a hypothesis, and then by part.
using Snapshot = std::vector<std::vector<Estimate>>;

/// The shares of all the parts, and the details of a single one.
inline Estimate whole_region(const std::vector<Estimate>& parts) {
  if (parts.size() == 1) return parts[0];
  Estimate whole;
  for (const Estimate& part : parts)
    whole.shares.insert(whole.shares.end(), part.shares.begin(), part.shares.end());
  return whole;
}

}  // namespace zpost::plugins
