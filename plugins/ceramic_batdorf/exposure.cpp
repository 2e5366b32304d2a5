#include "exposure.hpp"

#include <algorithm>
#include <limits>

namespace zpost::plugins {
namespace {

/// The share by which the envelope would fall, at most, without the middle line.
double importance(const Exposure::Line& before, const Exposure::Line& middle,
                  const Exposure::Line& after) {
  const double crossing = (before.start - after.start) / (after.slope - before.slope);
  return middle.at(crossing) / before.at(crossing) - 1;
}

}  // namespace

void Exposure::add(const Leg& leg, double n) {
  const double top = std::abs(leg.peak());
  if (top == 0) return;
  raise_peak(top, n);
  const auto reach = [&](const Leg& piece) {
    integral_ += piece.time_at_peak(n) * std::pow(std::abs(piece.peak()) / peak_, n);
    add_line({std::pow(std::abs(piece.to) / peak_, n - 2), integral_});
  };
  if (std::abs(leg.to) == top) return reach(leg);
  // Under a falling load any moment may decide. Those that are taken lie 4 % apart in f^N, until
  // the crack has all but stopped.
  constexpr int most_steps = 300;
  const double step = std::exp(-0.04 / n);
  const double time_per_factor = leg.duration / (leg.from - leg.to);
  double factor = leg.from;
  reach({factor, factor, 0});
  for (int k = 0; k < most_steps && leg.duration > 0 && std::abs(factor * step) > std::abs(leg.to);
       ++k) {
    reach({factor, factor * step, time_per_factor * factor * (1 - step)});
    factor *= step;
  }
  reach({factor, leg.to, time_per_factor * (factor - leg.to)});
}

void Exposure::append(const Exposure& later, double n) {
  if (later.peak_ == 0) return;
  raise_peak(later.peak_, n);
  const double ratio = later.peak_ / peak_;
  const double start_scale = std::pow(ratio, n - 2);
  const double slope_scale = start_scale * ratio * ratio;
  for (const Line& line : later.lines_)
    add_line({start_scale * line.start, integral_ + slope_scale * line.slope});
  integral_ += slope_scale * later.integral_;
}

void Exposure::repeat(double cycles) {
  for (Line& line : lines_) line.slope += (cycles - 1) * integral_;
  integral_ *= cycles;
}

bool Exposure::bends_between(double low, double high) const {
  const auto deciding = [&](double y) {
    return std::max_element(lines_.begin(), lines_.end(),
                            [&](const Line& a, const Line& b) { return a.at(y) < b.at(y); });
  };
  return lines_.size() > 1 && deciding(low) != deciding(high);
}

void Exposure::raise_peak(double peak, double n) {
  if (peak <= peak_) return;
  // No earlier moment decides any more: the new peak has more stress and more growth behind it.
  lines_.clear();
  integral_ *= std::pow(peak_ / peak, n);
  peak_ = peak;
}

void Exposure::add_line(const Line& line) {
  while (!lines_.empty() && lines_.back().start <= line.start) lines_.pop_back();
  if (!lines_.empty() && lines_.back().slope >= line.slope) return;
  while (lines_.size() > 1 && importance(lines_[lines_.size() - 2], lines_.back(), line) <= 0)
    lines_.pop_back();
  lines_.push_back(line);
  constexpr std::size_t most_lines = 64;
  if (lines_.size() > most_lines) drop_least_line();
}

void Exposure::drop_least_line() {
  std::size_t least = 1;
  double loss = std::numeric_limits<double>::infinity();
  for (std::size_t k = 1; k + 1 < lines_.size(); ++k) {
    const double own =
        importance(lines_[k - 1], lines_[k], lines_[k + 1]) + lines_[k].lost + lines_[k + 1].lost;
    if (own >= loss) continue;
    loss = own;
    least = k;
  }
  lines_[least + 1].lost = loss;
  lines_.erase(lines_.begin() + static_cast<std::ptrdiff_t>(least));
}

}  // namespace zpost::plugins
