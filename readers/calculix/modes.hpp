// Tells the tables of *FREQUENCY and *BUCKLE steps from those of the load history. They look alike,
// and can have the time of the step before or after them, so the deck's requests must decide.
#pragma once

#include <vector>

#include "tables.hpp"

namespace zpost::readers::calculix {

/// For each table, whether it is of a mode, or of the reference load of a buckling step.
std::vector<bool> find_modes(const Listing& listing, const SolverDeck& deck);

}  // namespace zpost::readers::calculix
