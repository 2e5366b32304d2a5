// One process in the chain of one pass, with all that the host keeps for it.
#pragma once

#include "host/load.hpp"
#include "host/volumes.hpp"
#include "output/staged_files.hpp"

namespace zpost {

struct Stream;

struct Stage {
  struct StateArray {
    double initial = 0;
    Buffer buffer{};
  };

  /// The process of the deck for which it runs: itself, unless it is a helper.
  Stage* root = this;
  Location where;
  BlockOptions block;
  std::unique_ptr<Process> owned;
  Process* process = nullptr;
  Declarations declarations;
  /// A helper shares its root's.
  ProcessOutcome* outcome = nullptr;

  /// Of a root: the pass, from 0, in which it reports.
  std::size_t pass = 0;
  /// Whether it runs in the current pass, perhaps only to feed another.
  bool is_active = false;
  std::optional<Coefficients> offered;
  std::string offered_conditions;

  /// Null if it gets no maps.
  Stream* stream = nullptr;
  std::vector<std::size_t> maps;
  std::optional<Region> region;
  std::optional<Load> load;
  /// With the symmetry; null for a local process.
  Volumes* volumes = nullptr;
  /// Without it; null unless `dV` is an input.
  Volumes* mesh_volumes = nullptr;
  std::vector<Variable*> inputs;
  std::vector<Variable*> outputs;
  std::vector<StateArray> states;
  std::vector<std::filesystem::path> files;

  std::vector<std::size_t> maps_done;
  std::vector<std::size_t> maps_without_load;
  std::size_t maps_with_zero_load = 0;
  /// The variable of the file, if it comes to that, for whose lack the last map was skipped.
  std::string lacking;

  [[nodiscard]] const Source& source() const;
  [[nodiscard]] bool selects(std::size_t map) const;
  /// Adds what must be loaded before run_map().
  void add_needs(std::vector<Variable*>& needed) const;
  /// Calls the process; see call_plugin().
  void call(const std::function<void()>& code) const {
    call_plugin(root->outcome->label, root->where, code);
  }
};

/// One pass over one results file.
struct Stream {
  explicit Stream(std::shared_ptr<Source> source) : variables(std::move(source)) {}

  Variables variables;
  std::deque<Volumes> volumes;
  std::vector<Stage*> chain;
};

/// What a running stage may use.
struct Workplace {
  Threads& threads;
  /// Null when the stage only feeds another, so that nothing is written twice.
  StagedFiles* files;
};

/// Runs the process on the map that is loaded, or skips it if an input is not there.
void run_map(Stage& stage, std::size_t map, const Workplace& workplace);

/// Reports skipped maps and what the result rests on, and lets the process finish.
void finish_stage(Stage& stage, const Workplace& workplace);

/// What --check can tell without reading a map.
void check_stage(Stage& stage, Threads& threads);

/// Each element's share of the integral of a risk_output(), as RiskShares::shares has it.
std::vector<double> risk_shares(const Variable& risk);

}  // namespace zpost
