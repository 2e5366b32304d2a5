// The points of the load stage that a solver is handing over, in an order of their own.
#pragma once

#include <compare>
#include <functional>
#include <optional>

#include "element_volumes.hpp"

namespace zpost::plugins {

/// Points and layers count from 1. The point 0 stands for a whole element.
struct PointKey {
  Id element = 0;
  int point = 0;
  int layer = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 mistakes the 0 in a defaulted <=>.
  auto operator<=>(const PointKey&) const = default;
  /// Such as "element 7, point 2".
  [[nodiscard]] std::string text() const;
};

/// The stress 11 22 33 12 23 31, and then the temperature.
using PointValues = std::array<double, 7>;

/// One point of the integral. In a shell it lies at or above the layer of its key.
struct LoadedPoint {
  PointKey key{};
  double volume = 0;
  PointValues values{};
};

/// The first stage fixes the points.
class OpenStage {
 public:
  /// Of an element or a single point. They stay for later stages.
  void set_volumes(const PointKey& key, Volumes volumes);
  /// `owner` is the key of the volumes, and `place` the point and layer within them.
  void set_values(const PointKey& owner, const PointKey& place, const PointValues& values);

  /// Whether nothing was given since the last stage ended.
  [[nodiscard]] bool is_empty() const { return is_empty_; }
  /// In the order of the keys. Throws Error if a point has no values.
  void for_each_point(const std::function<void(const LoadedPoint&)>& visit) const;
  /// The different results of doubt_about().
  [[nodiscard]] std::vector<std::string> doubts() const;

  /// Keeps the stage's points and volumes, and forgets its values.
  void end() noexcept;
  void discard() noexcept;

 private:
  struct Entry {
    Volumes earlier{};
    std::optional<Volumes> given{};
    /// For each point and layer, the layer varying fastest.
    std::vector<std::optional<PointValues>> values{};

    [[nodiscard]] const Volumes& volumes() const { return given ? *given : earlier; }
  };
  void check_new(const PointKey& key) const;
  void check_complete() const;

  std::map<PointKey, Entry> entries_;
  bool is_first_ = true;
  bool is_empty_ = true;
};

}  // namespace zpost::plugins
