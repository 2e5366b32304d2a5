#include "likelihood_ratio.hpp"

#include <cmath>

#include "common/roots.hpp"

namespace zpost::plugins {
namespace {

double profile(Groups groups, double m) {
  double sum = 0;
  for (const Group& group : groups) sum += log_likelihood(group, m, likelihood_scale(group, m));
  return sum;
}

/// `profile` takes the logarithm of the parameter, and is largest at `best`.
Interval bounds_around(const Function& profile, double best, double step, double confidence) {
  const double z = normal_quantile((1 - confidence) / 2);
  const double level = profile(best) - z * z / 2;
  const auto bound = [&](double side) {
    const auto above_level = [&](double away) { return profile(best + side * away) - level; };
    return std::exp(best + side * find_falling_root(above_level, 0, step, 200));
  };
  return {bound(-1), bound(1)};
}

}  // namespace

Interval ratio_bounds_of_modulus(Groups groups, double confidence) {
  return bounds_around([&](double log_m) { return profile(groups, std::exp(log_m)); },
                       std::log(likelihood_modulus(groups)), 0.25, confidence);
}

Interval ratio_bounds_of_scale(Groups groups, std::size_t group, std::optional<double> fixed_m,
                               double confidence) {
  const auto best_m = [&](Groups of) { return fixed_m ? *fixed_m : likelihood_modulus(of); };
  std::vector<Group> held(groups.begin(), groups.end());
  const auto at_scale = [&](double log_scale) {
    held[group].log_scale = log_scale;
    return profile(held, best_m(held));
  };
  const double m = best_m(groups);
  return bounds_around(at_scale, likelihood_scale(groups[group], m), 0.5 / m, confidence);
}

}  // namespace zpost::plugins
