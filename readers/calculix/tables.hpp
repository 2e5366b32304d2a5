// Finds the tables of job.dat without decoding them.
#pragma once

#include <vector>

#include "common/input_file.hpp"
#include "solver_deck.hpp"

namespace zpost::readers::calculix {

struct Table {
  Request request{};
  double time = 0;
  std::uint64_t heading = 0;  ///< Offsets: of its heading, its first row, and after its last.
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::size_t width = 0;  ///< The values in a row.
  bool cut = false;       ///< The file ends inside it.
};

struct Listing {
  std::vector<Table> tables{};
  /// Indices of the tables that come next after a mode's banner, and after buckling factors.
  std::vector<std::size_t> modes{};
  std::vector<std::size_t> buckling_factors{};
  bool cut = false;  ///< The file ends inside a line or a table.
};

/// Whether a file that begins so is CalculiX's job.dat.
bool is_listing(std::string_view head);

/// Throws Error if a table does not fit the deck, as far as its size and its ends show.
Listing find_tables(const InputFile& file, const SolverDeck& deck);

}  // namespace zpost::readers::calculix
