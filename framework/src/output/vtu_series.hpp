// `***data_output vtu`: what the deck's processes made, as a file for each map.
#pragma once

#include <map>
#include <set>

#include "host/plan.hpp"
#include "output/vtu_file.hpp"

namespace zpost {

class VtuSeries {
 public:
  /// Reserves the files' names, and marks the variables as wanted and their makers as active.
  explicit VtuSeries(const Plan& plan);

  /// Those of `stream` that get a file: all that any process of the deck selects.
  [[nodiscard]] std::set<std::size_t> maps(const Stream& stream) const;
  /// Adds what must be loaded before write().
  void add_needs(const Stream& stream, std::size_t map, std::vector<Variable*>& needed) const;
  /// Call it when the processes have run on the map.
  void write(const Stream& stream, std::size_t map);
  /// Writes the .pvd file.
  void finish();

 private:
  [[nodiscard]] bool takes(const Stream& stream, std::size_t map) const;
  void choose_variables();
  void fill_displacement(std::size_t map, std::span<double> values) const;
  const Volumes& volumes_of(const Variable& variable);
  void add_arrays(const std::string& name, const Variable& variable, std::size_t map,
                  std::vector<VtuArray>& arrays);

  Plan::Shared& shared_;
  /// Of the deck's results; null if no process of the deck works on them itself.
  Stream* stream_ = nullptr;
  std::filesystem::path collection_;
  std::map<std::size_t, std::filesystem::path> files_;
  std::vector<std::pair<std::string, const Variable*>> variables_;
  /// By axis; null where the file has none.
  std::array<Variable*, 3> displacement_{};
  /// For the means of local processes, which have no volumes.
  std::optional<Volumes> initial_volumes_;
};

}  // namespace zpost
