#include "stress_spectrum.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numeric>

namespace zpost::plugins {
namespace {

using Moments = StressSpectrum::Moments;

// A bin is a double's exponent and the first 10 bits of its fraction.
constexpr unsigned dropped_bits = 42;
constexpr std::size_t page_bins = 1024;
constexpr std::size_t pages = 64;

std::uint64_t bin_of(double h) { return std::bit_cast<std::uint64_t>(h) >> dropped_bits; }

double centre_of(std::uint64_t bin) {
  return std::bit_cast<double>((2 * bin + 1) << (dropped_bits - 1));
}

/// The bins from the top one downwards. A page takes room only when it is used.
using Histogram = std::array<std::vector<Moments>, pages>;

void add_points(Histogram& histogram, std::uint64_t top, std::span<const double> h,
                std::span<const double> volumes) {
  for (std::size_t i = 0; i < h.size(); ++i) {
    const std::uint64_t bin = bin_of(h[i]);
    const std::uint64_t depth = top - bin;
    if (h[i] <= 0 || depth >= pages * page_bins) continue;
    std::vector<Moments>& page = histogram[depth / page_bins];
    if (page.empty()) page.resize(page_bins);
    const double centre = centre_of(bin);
    const double u = (h[i] - centre) / centre;
    // In pairs, which the compiler turns into vector operations.
    std::array<double, 2> terms{volumes[i], volumes[i] * u};
    Moments& moments = page[depth % page_bins];
#pragma GCC unroll 4
    for (std::size_t j = 0; j < moments.size(); j += 2) {
      moments[j] += terms[0];
      moments[j + 1] += terms[1];
      terms = {terms[0] * (u * u), terms[1] * (u * u)};
    }
  }
}

std::vector<Moments> joined_page(const std::vector<Histogram>& parts, std::size_t page) {
  std::vector<Moments> total;
  for (const Histogram& part : parts) {
    total.resize(std::max(total.size(), part[page].size()));
    for (std::size_t k = 0; k < part[page].size(); ++k) {
      std::transform(total[k].begin(), total[k].end(), part[page][k].begin(), total[k].begin(),
                     std::plus<>());
    }
  }
  return total;
}

}  // namespace

StressSpectrum::StressSpectrum(Context& context, std::span<const double> h,
                               std::span<const double> volumes, double largest) {
  if (largest <= 0) return;
  const std::uint64_t top = bin_of(largest);
  // The count does not depend on the threads, so neither does the order of the sums.
  std::vector<Histogram> parts(std::clamp<std::size_t>(h.size() / 100'000, 1, 16));
  context.parallel_for(parts.size(), [&](std::size_t k) {
    const std::size_t first = k * h.size() / parts.size();
    const std::size_t count = (k + 1) * h.size() / parts.size() - first;
    add_points(parts[k], top, h.subspan(first, count), volumes.subspan(first, count));
  });
  for (std::size_t page = 0; page < pages; ++page) {
    const std::vector<Moments> bins = joined_page(parts, page);
    for (std::size_t k = 0; k < bins.size(); ++k) {
      if (bins[k][0] == 0) continue;
      centres_.push_back(centre_of(top - page * page_bins - k));
      moments_.push_back(bins[k]);
    }
  }
}

double StressSpectrum::weibull_stress(double m, double v0) const {
  Moments binomials{1};
  for (std::size_t j = 1; j < binomials.size(); ++j) {
    const auto order = static_cast<double>(j);
    binomials[j] = binomials[j - 1] * (m - order + 1) / order;
  }
  std::vector<double> weights(moments_.size());
  std::transform(moments_.begin(), moments_.end(), weights.begin(), [&](const Moments& bin) {
    return std::inner_product(bin.begin(), bin.end(), binomials.begin(), 0.0);
  });
  PowerSum sum(m);
  sum.add(centres_, weights);
  return sum.root(v0);
}

}  // namespace zpost::plugins
