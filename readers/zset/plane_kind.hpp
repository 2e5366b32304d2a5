// Plane stress and plane strain share their element names, but only the first has free faces.
#pragma once

#include <zpost/reader.hpp>

#include "data_files.hpp"

namespace zpost::readers::zset {

/// Makes the plane elements plane stress if they have no stress through their thickness.
void settle_plane_kind(const DataFiles& data, Catalog& catalog, ReaderContext& context);

}  // namespace zpost::readers::zset
