// The element names of ABAQUS, which CalculiX uses too.
#pragma once

#include <string_view>
#include <zpost/element.hpp>

namespace zpost::readers {

/// The type of that name, in capitals, with ABAQUS/Standard's integration points and one layer.
/// Beams, springs and the like are Kind::no_volume. Any other name may be a continuum, and is
/// Kind::unknown.
ElementType abaqus_element_type(std::string_view name);

}  // namespace zpost::readers
