#include "sample_size.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

#include "common/roots.hpp"

namespace zpost::plugins {
namespace {

/// Samples that are estimated side by side, so that the vector kernels serve for any n.
constexpr std::size_t lanes = 128;
using Lanes = std::array<double, lanes>;

// For large n, sqrt(n) ln l and sqrt(n) t are normal with these deviations, from the inverse of
// the Fisher information.
const double l_deviation = std::sqrt(6.0) / std::numbers::pi;
const double t_deviation = std::hypot(1.0, l_deviation*(1 - std::numbers::egamma));

/// Samples of n from the distribution with m = sigma_u = 1.
class Batch {
 public:
  Batch(std::size_t n, std::uint64_t seed) : values_(n), logs_(n) {
    // The standard fixes this engine's numbers, but not those of its distributions.
    std::mt19937_64 engine(seed);
    for (Lanes& row : values_) {
      for (std::size_t k = 0; k < lanes; ++k) {
        row[k] = -std::log((static_cast<double>(engine() >> 12U) + 0.5) * 0x1p-52);
        largest_[k] = std::max(largest_[k], row[k]);
      }
    }
    const auto size = static_cast<double>(n);
    Lanes squares{};
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < lanes; ++k) {
        const double log = logs_[i][k] = std::log(values_[i][k] /= largest_[k]);
        mean_log_[k] += log / size;
        squares[k] += log * log / size;
      }
    }
    for (std::size_t k = 0; k < lanes; ++k)
      m_[k] = 1 / (l_deviation * std::sqrt(squares[k] - mean_log_[k] * mean_log_[k]));
  }

  void estimate(std::span<double> l, std::span<double> t) {
    for (int step = 0; step < 50 && newton_step() > 1e-3; ++step) continue;
    for (std::size_t k = 0; k < lanes; ++k) {
      l[k] = m_[k];
      t[k] = std::log(mean_power_[k]) + m_[k] * std::log(largest_[k]);
    }
  }

 private:
  /// Returns the largest relative change of m, whose square is the error that remains.
  double newton_step() {
    Lanes power;
    std::array<Lanes, 3> sums{};
    for (std::size_t i = 0; i < values_.size(); ++i) {
      powers(values_[i], m_, power);
      for (std::size_t k = 0; k < lanes; ++k) {
        sums[0][k] += power[k];
        sums[1][k] += power[k] * logs_[i][k];
        sums[2][k] += power[k] * logs_[i][k] * logs_[i][k];
      }
    }
    double most = 0;
    for (std::size_t k = 0; k < lanes; ++k) {
      const double m = m_[k];
      const double mean = sums[1][k] / sums[0][k];
      const double slope = 1 / (m * m) + sums[2][k] / sums[0][k] - mean * mean;
      const double change = std::clamp((1 / m + mean_log_[k] - mean) / slope, -m / 2, m);
      m_[k] += change;
      mean_power_[k] = (sums[0][k] + change * sums[1][k]) / static_cast<double>(values_.size());
      most = std::max(most, std::abs(change) / m);
    }
    return most;
  }

  /// Relative to the largest of their sample.
  std::vector<Lanes> values_;
  std::vector<Lanes> logs_;
  Lanes largest_{};
  Lanes mean_log_{};
  Lanes m_{};
  Lanes mean_power_{};
};

Interval central_interval(std::vector<double>& values, double tail) {
  const auto beyond = static_cast<std::ptrdiff_t>(tail * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + beyond, values.end());
  const double low = *(values.begin() + beyond);
  std::nth_element(values.begin(), values.end() - 1 - beyond, values.end());
  return {low, *(values.end() - 1 - beyond)};
}

}  // namespace

Pivots simulate_pivots(Context& context, std::size_t n, double confidence) {
  const double tail = (1 - confidence) / 2;
  // Each tail needs some tens of samples; smaller ones keep the time for that within bounds.
  const auto for_tail = static_cast<std::size_t>(25 / tail);
  const std::size_t simulated = std::min<std::size_t>(n, for_tail > 100'000 ? 25 : 80);
  const std::size_t batches =
      std::max({for_tail, std::size_t{60'000}, 2'000'000 / simulated}) / lanes;
  std::vector<double> l(batches * lanes);
  std::vector<double> t(batches * lanes);
  context.parallel_for(batches, [&](std::size_t batch) {
    Batch(simulated, batch)
        .estimate(std::span(l).subspan(batch * lanes), std::span(t).subspan(batch * lanes));
  });
  const double mean = std::accumulate(l.begin(), l.end(), 0.0) / static_cast<double>(l.size());
  const Interval ls = central_interval(l, tail);
  const Interval ts = central_interval(t, tail);

  // Beyond the simulated size, the bias and the departure from the normal limit fall like 1/n.
  const double share = static_cast<double>(simulated) / static_cast<double>(n);
  const double z = -normal_quantile(tail) / std::sqrt(static_cast<double>(simulated));
  const auto rescaled = [&](double quantile, double deviation) {
    return z * deviation * std::sqrt(share) + (quantile - z * deviation) * share;
  };
  return {1 / (1 + (mean - 1) * share),
          {std::exp(rescaled(std::log(ls.low), -l_deviation)),
           std::exp(rescaled(std::log(ls.high), l_deviation))},
          {rescaled(ts.low, -t_deviation), rescaled(ts.high, t_deviation)}};
}

}  // namespace zpost::plugins
