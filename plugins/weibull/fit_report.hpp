// A calibration as scalars, tables, plots, warnings and words.
#pragma once

#include "calibration.hpp"

namespace zpost::plugins {

/// `unit` is that of the stresses, or empty.
void report_fit(Results& results, const Calibration& fit, const FitOptions& options,
                const std::string& unit);

/// The method, the counts and the bounds, for a material file.
std::string describe_fit(const Calibration& fit, const FitOptions& options);

}  // namespace zpost::plugins
