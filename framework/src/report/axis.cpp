#include "report/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace zpost {
namespace {

/// Keeps a value that is round but for rounding from counting as beyond a tick.
constexpr double slack = 1e-9;

int exponent_of(double magnitude) {
  return static_cast<int>(std::floor(std::log10(magnitude) + slack));
}

double round_down(double value) {
  const double decade = std::pow(10, exponent_of(value));
  const double mantissa = value / decade + slack;
  return decade * (mantissa >= 5 ? 5 : mantissa >= 2 ? 2 : 1);
}

bool is_plain(double magnitude) { return magnitude > 0.999e-3 && magnitude < 0.999e6; }

}  // namespace

double round_up(double value) { return 1 / round_down(1 / value); }

std::string short_number(double value) {
  if (is_plain(value)) return fmt::format("{:.6g}", value);
  const int exponent = exponent_of(value);
  return fmt::format("{:.6g}e{}", value / std::pow(10, exponent), exponent);
}

bool Axis::takes(double value, bool logarithmic) {
  return std::abs(value) < 1e300 && (!logarithmic || value > 1e-300);
}

Axis::Axis(double least, double most, bool logarithmic, int steps) : logarithmic_(logarithmic) {
  const double magnitude = std::max(std::abs(least), std::abs(most));
  if (magnitude <= 1e-300) {
    most = 1;
  } else if (most - least < 1e-7 * magnitude) {
    least -= 0.1 * magnitude;
    most += 0.1 * magnitude;
  }
  if (!logarithmic) {
    add_even_ticks(least > 0 && least < 0.3 * most ? 0 : least, most, steps);
  } else if (most < 4 * least) {
    add_even_ticks(least, most, steps);
  } else if (most < (steps > 4 ? 100 : 10) * least) {
    add_ticks_within_decades(least, most);
  } else {
    add_decades(least, most, steps);
  }
}

void Axis::add_even_ticks(double least, double most, int steps) {
  double step = round_up((most - least) / steps);
  if (logarithmic_) step = std::min(step, round_down(least));
  // All the labels have one power of ten, and as many decimals.
  const double magnitude = std::max(std::abs(least), std::abs(most));
  const int exponent = is_plain(magnitude) ? 0 : exponent_of(magnitude);
  const std::string factor = exponent == 0 ? "" : fmt::format("e{}", exponent);
  const int decimals = std::max(0, exponent - exponent_of(step));
  const auto last = std::llround(std::ceil(most / step - slack));
  for (auto k = std::llround(std::floor(least / step + slack)); k <= last; ++k) {
    const double value = static_cast<double>(k) * step;
    const double mantissa = value / std::pow(10, exponent);
    ticks_.push_back({value, k == 0 ? "0" : fmt::format("{:.{}f}{}", mantissa, decimals, factor)});
  }
}

void Axis::add_ticks_within_decades(double least, double most) {
  for (double value = round_down(least); ticks_.empty() || ticks_.back().value < most * (1 - slack);
       value = round_up(1.5 * value)) {
    ticks_.push_back({value, short_number(value)});
  }
}

void Axis::add_decades(double least, double most, int steps) {
  const double low = std::floor(std::log10(least) + slack);
  const double high = std::ceil(std::log10(most) - slack);
  const auto stride = static_cast<int>(round_up(std::max(1.0, (high - low) / (steps + 2))));
  const bool plain = low >= -3 && high <= 4;
  for (auto exponent = static_cast<int>(low); exponent <= high; ++exponent) {
    const double value = std::pow(10, exponent);
    if (exponent % stride == 0) {
      ticks_.push_back({value, plain ? short_number(value) : fmt::format("1e{}", exponent)});
    } else if (stride <= 5 || exponent == low || exponent == high) {
      ticks_.push_back({value, ""});
    }
    for (int k = 2; k < 10 && high - low <= 5 && exponent < high; ++k) {
      ticks_.push_back({k * value, ""});
    }
  }
}

double Axis::fraction(double value) const {
  const auto scaled = [&](double x) { return logarithmic_ ? std::log10(x) : x; };
  const double low = scaled(ticks_.front().value);
  return (scaled(value) - low) / (scaled(ticks_.back().value) - low);
}

}  // namespace zpost
