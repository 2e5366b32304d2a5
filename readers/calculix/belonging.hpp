// Whether job.dat is the solution of this job.inp, as far as a quick look can tell.
#pragma once

#include <vector>

#include "decoder.hpp"
#include "increments.hpp"

namespace zpost::readers::calculix {

/// Throws Error unless the first table of each kind and set fits the deck: in its last rows, or if
/// it has COORD or EVOL, in all its values. Other rows are checked when they are decoded.
void check_belonging(const std::vector<Increment>& increments, Decoder& decoder,
                     ReaderContext& context);

}  // namespace zpost::readers::calculix
