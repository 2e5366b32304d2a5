#include <algorithm>
#include <atomic>
#include <cmath>
#include <zpost/declaration.hpp>

namespace zpost {

struct Coefficient::RangeFlag {
  std::atomic<bool> left{false};
};

Coefficient::Coefficient(double value) : values_{value} {}

Coefficient::Coefficient(std::vector<double> temperatures, std::vector<double> values)
    : temperatures_(std::move(temperatures)),
      values_(std::move(values)),
      left_range_(std::make_shared<RangeFlag>()) {
  if (values_.empty() || values_.size() != temperatures_.size()) {
    throw Error("a table needs one value for each temperature, and at least one row");
  }
  if (std::adjacent_find(temperatures_.begin(), temperatures_.end(), std::greater_equal<>()) !=
      temperatures_.end()) {
    throw Error("the temperatures of a table must rise, with none repeated");
  }
}

double Coefficient::at(double temperature) const {
  if (!given()) throw Error("it read a coefficient that was not given");
  if (!is_table()) return values_[0];
  const auto above = std::upper_bound(temperatures_.begin(), temperatures_.end(), temperature);
  const auto row = static_cast<std::size_t>(above - temperatures_.begin());
  if (row > 0 && row < values_.size()) {
    const double low = temperatures_[row - 1];
    return std::lerp(values_[row - 1], values_[row], (temperature - low) / (*above - low));
  }
  // Results in single precision, and converted units, miss an end of the table by a rounding.
  const std::size_t end = row == 0 ? 0 : row - 1;
  const double slack = 1e-6 * std::max(1.0, std::abs(temperatures_[end]));
  if (std::abs(temperature - temperatures_[end]) > slack && !range_was_left()) {
    left_range_->left.store(true, std::memory_order_relaxed);
  }
  return values_[end];
}

bool Coefficient::range_was_left() const {
  return left_range_ && left_range_->left.load(std::memory_order_relaxed);
}

}  // namespace zpost
