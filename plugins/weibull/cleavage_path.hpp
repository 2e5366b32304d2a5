// The cleavage stress along the maps of a results file, and between them.
#pragma once

#include "cleavage_stress.hpp"

namespace zpost::plugins {

/// At each map: arrive(), any sweeps with between(), one sweep with advance(), then leave().
class CleavagePath {
 public:
  /// Without `interpolates`, only advance() may be used, and no fields are kept.
  void prepare(Setup& setup, const CleavageModel& model, bool interpolates);

  void arrive(Map& map);
  /// At that fraction of the way from the last map with a load to this one, which has a load.
  /// The history is that up to the former; at 1, that of all earlier maps.
  [[nodiscard]] Counted between(const Block& block, double fraction) const;
  /// At this map, which then becomes history.
  [[nodiscard]] Counted advance(const Block& block) const;
  void leave();

 private:
  static constexpr std::size_t field_count = 16;
  using FieldStates = std::array<std::optional<State>, field_count>;
  using MemoryStates = std::array<std::optional<State>, 4>;

  void ask_for_inputs(Setup& setup);
  [[nodiscard]] MemoryStates ask_for_memory(Setup& setup) const;
  [[nodiscard]] FieldStates ask_for_fields(Setup& setup) const;
  [[nodiscard]] Fields read(const Block& block) const;
  [[nodiscard]] Fields interpolate(const Block& block, double fraction) const;

  CleavageModel model_;
  TensorInput stress_;
  std::optional<TensorInput> strain_;
  std::optional<Input> plastic_strain_;
  std::optional<Input> temperature_;
  MemoryStates memory_;

  bool interpolates_ = false;
  /// Whether this map's fields are in `present_`.
  bool is_kept_ = false;
  FieldStates present_;
  FieldStates past_;
  MemoryStates past_memory_;
};

}  // namespace zpost::plugins
