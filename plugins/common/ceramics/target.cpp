#include "common/ceramics/target.hpp"

#include <algorithm>
#include <cmath>

#include "common/roots.hpp"

namespace zpost::plugins {

std::optional<double> reach_risk(const std::function<double(double)>& risk, double target,
                                 double exponent) {
  constexpr double limit = 230;
  constexpr double tolerance = 1e-11;
  // In logarithms, where a power law is a line. A risk beyond all range counts as the largest.
  const auto excess = [&](double log_x) {
    const double found = std::fmax(std::fmin(risk(std::exp(log_x)), 1e300), 1e-300);
    const double log_ratio = std::log(found) - std::log(target);
    return std::abs(log_ratio) < tolerance ? 0 : log_ratio;
  };
  std::pair<double, double> last{0, excess(0)};
  std::pair<double, double> next = last;
  for (double step = std::clamp(-last.second / exponent, -10.0, 10.0);
       last.second * next.second > 0; step *= 2) {
    if (std::abs(next.first) == limit) return step > 0 ? std::nullopt : std::optional(0.0);
    last = next;
    next.first = std::clamp(last.first + step, -limit, limit);
    next.second = excess(next.first);
  }
  if (next.second == 0) return std::exp(next.first);
  const auto [low, high] = std::minmax(last, next);
  return std::exp(find_root(excess, low.first, high.first, low.second, high.second));
}

}  // namespace zpost::plugins
