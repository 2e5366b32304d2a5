// Confidence bounds where the profile log-likelihood has fallen by half a chi-square quantile.
#pragma once

#include "estimators.hpp"
#include "sample_size.hpp"

namespace zpost::plugins {

/// A bound that does not exist is NaN.
Interval ratio_bounds_of_modulus(Groups groups, double confidence);
/// Of sigma_u in one group.
Interval ratio_bounds_of_scale(Groups groups, std::size_t group, std::optional<double> fixed_m,
                               double confidence);

}  // namespace zpost::plugins
