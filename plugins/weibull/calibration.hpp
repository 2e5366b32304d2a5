// Iterates between the Weibull stresses, which depend on m, and the estimate of m from them.
#pragma once

#include <limits>

#include "estimators.hpp"
#include "sample_size.hpp"
#include "specimen.hpp"

namespace zpost::plugins {

struct FitOptions {
  std::string method = "likelihood";
  std::string positions = "mean";
  std::string fix;
  bool unbias = false;
  double confidence = 0.9;
  double tolerance = 1e-9;
  int max_iterations = 200;
  /// The start, or the fixed value.
  double m = 20;
  /// With `*fix sigma_u`, at each group's temperature.
  Coefficient fixed_scale;
  /// Beyond it, the specimens cannot give their stresses.
  double largest_m = std::numeric_limits<double>::infinity();

  void declare(Declaration& declaration);
  [[nodiscard]] bool is_regression() const { return method == "regression"; }
  [[nodiscard]] bool is_hazen() const { return positions == "hazen"; }
};

struct Calibration {
  struct Scale {
    std::optional<double> temperature{};
    double sigma_u = 0;
    std::optional<Interval> bounds{};
  };
  struct Point {
    const Specimen* specimen = nullptr;
    double sigma_w = 0;
    /// An index into `scales`.
    std::size_t group = 0;
    /// Empty for a survivor, and for a fracture without stress.
    std::optional<double> rank_probability{};
  };
  struct Iterate {
    double m_stresses = 0;
    double m = 0;
    double sigma_u = 0;
  };

  double m = 0;
  /// That with which the stresses are computed, and which is passed on.
  double m_stresses = 0;
  std::optional<double> m_unbiased;
  std::optional<Interval> m_bounds;
  /// How the bounds were found; empty without any.
  std::string bounds_method;
  double log_likelihood = 0;
  /// Those that count.
  std::size_t fractures = 0;
  std::size_t survivors = 0;
  /// Coldest first.
  std::vector<Scale> scales;
  /// By ascending stress.
  std::vector<Point> points;
  std::vector<Iterate> iterates;
};

/// Throws Error for what is wrong whatever the stresses, so that no file is read in vain.
void check_tests(Setup& setup, std::span<const Specimen> specimens, const FitOptions& options);

/// The result refers to `specimens`.
Calibration calibrate(Context& context, std::span<const Specimen> specimens,
                      const FitOptions& options);

}  // namespace zpost::plugins
