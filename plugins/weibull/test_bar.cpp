#include "test_bar.hpp"

#include <fmt/format.h>

#include <numeric>

namespace zpost::plugins {

TestBar::TestBar(Arguments& words) : kind_(words.choice({"tension", "bend3", "bend4"})) {
  while (!words.done()) sizes_.push_back(words.positive_number());
  const bool four_points = kind_ == "bend4";
  if (sizes_.size() != (four_points ? 4 : 3) && (is_bent() || sizes_.size() != 1)) {
    words.fail(fmt::format("{} takes {}, but found {} numbers", kind_,
                           four_points ? "width, depth, outer span and inner span"
                           : is_bent() ? "width, depth and span"
                                       : "width, depth and length, or the volume",
                           sizes_.size()));
  }
  if (four_points && sizes_[3] >= sizes_[2]) {
    words.fail(
        fmt::format("the inner span {} must be less than the outer one, {}, which comes first",
                    sizes_[3], sizes_[2]));
  }
}

double TestBar::effective_volume(double m) const {
  if (!is_bent()) return std::accumulate(sizes_.begin(), sizes_.end(), 1.0, std::multiplies<>());
  const double inner_span = sizes_.size() > 3 ? sizes_[3] : 0;
  return sizes_[0] * sizes_[1] * (sizes_[2] + m * inner_span) / (2 * (m + 1) * (m + 1));
}

std::string TestBar::text() const { return fmt::format("{} {}", kind_, fmt::join(sizes_, " ")); }

}  // namespace zpost::plugins
