#pragma once

#include <functional>
#include <optional>
#include <string>
#include <zpost/error.hpp>

namespace zpost::plugins {

/// One test.
struct Specimen {
  /// Or the strength.
  double load = 0;
  Location where{};
  /// It had not broken at that load.
  bool censored = false;
  std::string series{};
  std::optional<double> temperature{};
  /// As a function of m.
  std::function<double(double)> sigma_w{};
};

}  // namespace zpost::plugins
