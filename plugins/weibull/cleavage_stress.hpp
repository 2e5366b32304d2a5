// From a block's fields to the stress h that enters the Weibull stress: the zone, the average,
// the strain correction, the threshold and the envelope.
#pragma once

#include <zpost/process.hpp>

#include "cleavage_model.hpp"

namespace zpost::plugins {

/// The values at a map, or between two. Those that the model does not need are empty.
struct Fields {
  std::span<const double> s1{};
  /// What decides the zone: the plastic strain, or the von Mises stress.
  std::span<const double> yielding{};
  std::span<const double> volumes{};
  std::span<const double> temperature{};
  Tensors stress{};
  Tensors strain{};
};

/// What a point remembers, from 0 on. Those that the model does not need are empty.
struct Memory {
  /// The envelope.
  std::span<double> largest{};
  std::span<double> last_strain{};
  /// 1 once the point has been in the zone.
  std::span<double> point_entered{};
  /// The same for what is averaged over: the element, or the point itself.
  std::span<double> unit_entered{};
};

/// A value for each point. An averaged element has its h at each of the points that count.
struct Counted {
  std::span<const double> h;
  std::span<const double> volumes;
  /// 1 for a point that is in the zone now, else 0.
  std::span<const double> in_zone;
};

/// Takes `memory` one step on.
Counted cleavage_stress(const CleavageModel& model, const Block& block, const Fields& fields,
                        const Memory& memory);

}  // namespace zpost::plugins
