#pragma once

#include <functional>
#include <optional>

namespace zpost::plugins {

/// The x between 1e-100 and 1e100 at which `risk`, which does not fall, reaches `target`. It is 0
/// if the risk is always above that, and empty if always below. The search is quickest if the risk
/// goes with x^exponent.
std::optional<double> reach_risk(const std::function<double(double)>& risk, double target,
                                 double exponent);

}  // namespace zpost::plugins
