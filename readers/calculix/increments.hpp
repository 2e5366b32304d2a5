// Sorts the tables of job.dat into the increments of the load history.
#pragma once

#include <vector>

#include "tables.hpp"

namespace zpost::readers::calculix {

struct Increment {
  MapInfo info{};
  std::vector<Table> tables{};
};

/// Leaves out, with a warning, modes, perturbations and an increment that the file ends in.
/// `status` is job.sta, which numbers the steps and increments if it is there.
std::vector<Increment> find_increments(const Listing& listing, const SolverDeck& deck,
                                       const std::filesystem::path& status, ReaderContext& context);

}  // namespace zpost::readers::calculix
