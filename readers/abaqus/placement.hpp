// Where each element type has its values. Only the results tell: at the integration points or the
// centroid, and at which of a shell's section points.
#pragma once

#include <vector>
#include <zpost/reader.hpp>

#include "increments.hpp"

namespace zpost::readers::abaqus {

struct Placement {
  struct Type {
    Site site = Site::other;  ///< Which is also that of a type that zpost does not integrate.
    std::size_t points = 0;
    std::size_t layers = 1;
    bool is_shell = false;
    /// The components of its tensors.
    std::size_t direct = 3;
    std::size_t shear = 3;
  };
  /// The section points of one shell are first, first + gap, and so on.
  struct Sections {
    std::uint8_t first = 0;
    std::uint8_t gap = 1;
  };

  std::vector<Type> types;
  std::vector<Sections> sections;  ///< By element, if there are shells.

  /// The records that zpost can use.
  [[nodiscard]] Tally usable(const Contents& contents) const;
};

/// Fits the types of the catalog's mesh to the results. `all` is what the maps hold together.
Placement place_values(const FilFile& file, const History& history, const Contents& all,
                       Catalog& catalog, ReaderContext& context);

}  // namespace zpost::readers::abaqus
