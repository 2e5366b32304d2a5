#include "estimators.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/roots.hpp"

namespace zpost::plugins {
namespace {

double count(const std::vector<double>& values) { return static_cast<double>(values.size()); }

double mean(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / count(values);
}

double largest(const Group& group) {
  return std::max(group.fractures.back(),
                  (group.survivors.empty() ? group.fractures : group.survivors).back());
}

/// With z = ln x - origin.
struct LikelihoodSums {
  /// Of z over the fractures.
  double logs = 0;
  /// Of exp(m z) and z exp(m z), over the survivors too.
  double powers = 0;
  double weighted = 0;

  LikelihoodSums(const Group& group, double m, double origin) {
    for (const double log : group.fractures) logs += log - origin;
    for (const std::vector<double>* values : {&group.fractures, &group.survivors}) {
      for (const double log : *values) {
        const double power = std::exp(m * (log - origin));
        powers += power;
        weighted += power > 0 ? power * (log - origin) : 0;
      }
    }
  }
};

/// The slope in m of the log-likelihood, at the best scale unless that is fixed.
double score(const Group& group, double m) {
  const double r = count(group.fractures);
  const LikelihoodSums sums(group, m, group.log_scale.value_or(largest(group)));
  return r / m + sums.logs - sums.weighted * (group.log_scale ? 1 : r / sums.powers);
}

std::vector<double> ordinates(const Group& group, bool hazen) {
  std::vector<double> values = rank_probabilities(group, hazen);
  std::transform(values.begin(), values.end(), values.begin(), weibull_ordinate);
  return values;
}

}  // namespace

double likelihood_modulus(Groups groups) {
  const auto total = [&](double log_m) {
    double sum = 0;
    for (const Group& group : groups) sum += score(group, std::exp(log_m));
    return sum;
  };
  return std::exp(find_falling_root(total, 2.5, 0.5, 30));
}

double likelihood_scale(const Group& group, double m) {
  if (group.log_scale) return *group.log_scale;
  const double origin = largest(group);
  return origin + std::log(LikelihoodSums(group, m, origin).powers / count(group.fractures)) / m;
}

double log_likelihood(const Group& group, double m, double log_scale) {
  const LikelihoodSums sums(group, m, log_scale);
  return count(group.fractures) * (std::log(m) - log_scale) + (m - 1) * sums.logs - sums.powers;
}

std::vector<double> rank_probabilities(const Group& group, bool hazen) {
  const double n = count(group.fractures) + count(group.survivors);
  std::vector<double> probabilities;
  double rank = 0;
  for (const double log : group.fractures) {
    // A specimen that survived this very stress is stronger than one that broke at it.
    const auto weaker = std::lower_bound(group.survivors.begin(), group.survivors.end(), log) -
                        group.survivors.begin();
    const double remaining = n - count(probabilities) - static_cast<double>(weaker);
    rank += (n + 1 - rank) / (remaining + 1);
    probabilities.push_back(hazen ? (rank - 0.5) / n : rank / (n + 1));
  }
  return probabilities;
}

double weibull_ordinate(double probability) { return std::log(-std::log1p(-probability)); }

double regression_modulus(Groups groups, bool hazen) {
  double products = 0;
  double squares = 0;
  for (const Group& group : groups) {
    const std::vector<double> y = ordinates(group, hazen);
    // The line goes through the centroid of the group, or through (ln sigma_u, 0).
    const double x0 = group.log_scale.value_or(mean(group.fractures));
    const double y0 = group.log_scale ? 0 : mean(y);
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double z = group.fractures[i] - x0;
      products += z * (y[i] - y0);
      squares += z * z;
    }
  }
  return products / squares;
}

double regression_scale(const Group& group, double m, bool hazen) {
  return group.log_scale.value_or(mean(group.fractures) - mean(ordinates(group, hazen)) / m);
}

}  // namespace zpost::plugins
