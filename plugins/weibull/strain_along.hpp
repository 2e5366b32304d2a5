#pragma once

#include <zpost/process.hpp>

namespace zpost::plugins {

/// s1, s2 and s3 of up to block.size() tensors, in the block's scratch room.
std::array<std::span<const double>, 3> principal_stresses(const Block& block,
                                                          const Tensors& stress);

/// The normal strain along the direction of s1; empty if `strain` is. Where s1 is repeated, it is
/// the least over those directions, which is the safe side and does not depend on the axes.
std::span<const double> strain_along_s1(const Block& block, const Tensors& stress,
                                        const Tensors& strain);

}  // namespace zpost::plugins
