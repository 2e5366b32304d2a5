#include <algorithm>
#include <cmath>
#include <zpost/kernels.hpp>

namespace zpost {

void PowerSum::add(std::span<const double> values, std::span<const double> weights) {
  const double largest = maximum(values);
  if (!(largest > 0)) return;
  std::array<double, 512> terms;
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); i += terms.size()) {
    const std::span<double> piece(terms.data(), std::min(terms.size(), values.size() - i));
    powers(values.subspan(i, piece.size()), largest, exponent_, piece);
    sum += dot(piece, weights.subspan(i, piece.size()));
  }
  add(largest, sum);
}

void PowerSum::add(double value, double weight) {
  if (value <= 0 || weight == 0) return;
  if (value > largest_) {
    scaled_sum_ = scaled_sum_ * std::pow(largest_ / value, exponent_) + weight;
    largest_ = value;
  } else {
    scaled_sum_ += weight * std::pow(value / largest_, exponent_);
  }
}

PowerSum& PowerSum::operator+=(const PowerSum& other) {
  add(other.largest_, other.scaled_sum_);
  return *this;
}

double PowerSum::relative_to(double scale) const {
  return largest_ > 0 ? scaled_sum_ * std::pow(largest_ / scale, exponent_) : 0;
}

double PowerSum::root(double weight) const {
  return largest_ * std::pow(scaled_sum_ / weight, 1 / exponent_);
}

}  // namespace zpost
