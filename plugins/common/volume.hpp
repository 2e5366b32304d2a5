#pragma once

#include <numeric>
#include <zpost/process.hpp>

namespace zpost::plugins {

/// With thickness and symmetry.
inline double region_volume(Context& context) {
  return context.reduce(0.0, [](const Block& block, double& sum) {
    const std::span<const double> volumes = block.volumes();
    sum += std::reduce(volumes.begin(), volumes.end());
  });
}

}  // namespace zpost::plugins
