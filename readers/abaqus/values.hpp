// Turns the attributes of a result record into zpost's components.
#pragma once

#include <array>

#include "point_header.hpp"

namespace zpost::readers::abaqus {

/// A tensor is 11 22 33 12 23 31. Shorter results are followed by zeros.
using Values = std::array<double, 6>;

[[noreturn]] void refuse_components(const Cursor& record, const PointHeader& header);

/// The file has the direct components, then the shears 12, 13 and 23, then `extra` attributes.
/// `shear_factor` is 1/2 for strains, which the file gives as engineering strains.
inline Values read_tensor(const Cursor& record, const PointHeader& header, double shear_factor,
                          std::size_t extra = 0) {
  const std::size_t direct = header.direct;
  if (record.size() != direct + header.shear + extra) refuse_components(record, header);
  const bool spatial = header.shear == 3;
  return {record.real(1),
          record.real(2),
          direct == 3 ? record.real(3) : 0,
          shear_factor * record.real(direct + 1),
          spatial ? shear_factor * record.real(direct + 3) : 0,
          spatial ? shear_factor * record.real(direct + 2) : 0};
}

/// From SP or from SINV, largest first.
Values read_principal_stress(const Cursor& record, const PointHeader& header);
Values read_stress_invariants(const Cursor& record);

/// The first local axis, then the second.
Values read_local_axes(const Cursor& record);
Values to_global_axes(const Values& tensor, const Values& axes);

}  // namespace zpost::readers::abaqus
