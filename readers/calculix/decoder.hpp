// Decodes one table of job.dat on all threads, and checks each row against the deck.
#pragma once

#include <span>
#include <vector>

#include "tables.hpp"

namespace zpost::readers::calculix {

/// Where a quantity goes: in global axes, as the mean over the layers, and for the full circle.
struct Destination {
  /// By the table's column, and empty where not wanted. Indexed by point, element or node.
  std::vector<std::span<double>> columns{};
  /// By element or node; set to 0 for those that the table has.
  std::vector<std::uint8_t> missing{};
};

class Decoder {
 public:
  Decoder(const InputFile& file, const SolverDeck& deck);

  /// With no columns yet, and all missing but the elements that have no points.
  [[nodiscard]] Destination destination(Place place) const;
  void decode(const Table& table, Destination& destination, ReaderContext& context);
  /// Checks only the last rows of the table, which is quick.
  void check_end(const Table& table);

  [[nodiscard]] const InputFile& file() const { return file_; }
  [[nodiscard]] const SolverDeck& deck() const { return deck_; }
  [[nodiscard]] const ElementGeometry& geometry(Index element) const {
    return geometries_[deck_.mesh->type_index(element)];
  }

 private:
  class Piece;
  enum class State : std::uint8_t { outside, awaited, read };

  const InputFile& file_;
  const SolverDeck& deck_;
  std::vector<ElementGeometry> geometries_;
  std::vector<State> states_;  ///< By element or node, during a table.
};

/// Fills `result` with the coordinates of the element's nodes.
void gather_nodes(const Mesh& mesh, Index element, std::vector<Vector3>& result);

}  // namespace zpost::readers::calculix
