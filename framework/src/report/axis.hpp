// The range and ticks of a plot's axis.
#pragma once

#include <string>
#include <vector>

namespace zpost {

/// The smallest of 1, 2 and 5 times a power of ten that is not below `value`.
double round_up(double value);

/// A positive value as "0.25", or "2.5e-5".
std::string short_number(double value);

class Axis {
 public:
  struct Tick {
    double value = 0;
    std::string label;  ///< Empty for a minor tick.
  };

  /// Whether an axis can show the value.
  static bool takes(double value, bool logarithmic);

  /// Covers `least` to `most`, and ends at round numbers. It has about `steps` labelled steps.
  Axis(double least, double most, bool logarithmic, int steps);

  /// 0 at the lower end, 1 at the upper.
  [[nodiscard]] double fraction(double value) const;
  [[nodiscard]] const std::vector<Tick>& ticks() const { return ticks_; }

 private:
  void add_even_ticks(double least, double most, int steps);
  void add_ticks_within_decades(double least, double most);
  void add_decades(double least, double most, int steps);

  bool logarithmic_;
  /// Ascending; the first and the last are the ends.
  std::vector<Tick> ticks_;
};

}  // namespace zpost
