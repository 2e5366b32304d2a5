// What a proportional history does to a crack, whatever its orientation.
#pragma once

#include <boost/container/small_vector.hpp>
#include <span>

#include "common/ceramics/path.hpp"

namespace zpost::plugins {

/// Let a crack see the stress se when the load factor is at its peak. At a moment when the factor
/// is f times the peak, and I is the integral of f^N dt so far, it needs the strength s with
///
///     (s/se)^(N-2) = f^(N-2) + I se^2/B
///
/// That is a line in se^2/B. The moments that decide for some se are few: the upper envelope.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector never needs more room
class Exposure {
 public:
  struct Line {
    double start = 0;
    double slope = 0;
    /// The share by which the envelope is too low between the line before and this one.
    double lost = 0;
    [[nodiscard]] double at(double y) const { return start + slope * y; }
  };

  /// The leg counts with the size of its factors. `n` is N, the same on every call.
  void add(const Leg& leg, double n);
  void append(const Exposure& later, double n);
  /// The history so far acts that often, so the last time decides.
  void repeat(double cycles);

  [[nodiscard]] double peak() const { return peak_; }
  /// I at the end.
  [[nodiscard]] double integral() const { return integral_; }
  /// In the order of time: the starts fall and the slopes rise.
  [[nodiscard]] std::span<const Line> lines() const { return {lines_.data(), lines_.size()}; }
  /// (s/se)^(N-2) for y = se^2/B.
  [[nodiscard]] double gain(double y) const {
    double most = 0;
    for (const Line& line : lines_) most = std::max(most, line.at(y));
    return most;
  }
  /// Whether different moments decide at these values of y.
  [[nodiscard]] bool bends_between(double low, double high) const;

 private:
  void raise_peak(double peak, double n);
  void add_line(const Line& line);
  /// Keeps memory and time independent of the length of the history.
  void drop_least_line();

  double peak_ = 0;
  double integral_ = 0;
  boost::container::small_vector<Line, 1> lines_;
};

}  // namespace zpost::plugins
