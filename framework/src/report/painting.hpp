#pragma once

#include "report/colour_scale.hpp"
#include "report/views.hpp"

namespace zpost {

/// The view in colours, with shading, outlines and the edges of elements that are large enough, as
/// the data: address of a PNG image. It takes at most 1.3 MB.
std::string paint(const View& view, std::span<const double> shares, const ColourScale& scale);

}  // namespace zpost
