// Turns the attributes of a result record into zpost's components.
#pragma once

#include <array>

#include "point_header.hpp"

namespace zpost::readers::abaqus {

/// A tensor is 11 22 33 12 23 31. Shorter results are followed by zeros.
using Values = std::array<double, 6>;

/// A component is an attribute times a factor, or zero for attribute 0.
struct Term {
  std::size_t attribute = 0;
  double factor = 1;
};
using Terms = std::array<Term, 6>;

/// The file has the direct components, then the shears 12, 13 and 23, then `extra` attributes.
/// `shear_factor` is 1/2 for strains, which the file gives as engineering strains.
Terms tensor_terms(const Cursor& record, const PointHeader& header, double shear_factor,
                   std::size_t extra);

/// From SP or from SINV, largest first.
Values read_principal_stress(const Cursor& record, const PointHeader& header);
Values read_stress_invariants(const Cursor& record);

/// The first local axis, then the second.
Values read_local_axes(const Cursor& record);
Values to_global_axes(const Values& tensor, const Values& axes);

}  // namespace zpost::readers::abaqus
