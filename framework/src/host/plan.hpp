// The checked chain of a job: every process prepared, and every name resolved. Each pass has a
// plan of its own, so that a process starts afresh with the coefficients of an earlier fit.
#pragma once

#include <list>

#include "host/inputs.hpp"
#include "host/stage.hpp"

namespace zpost {

/// The options that every process takes.
struct CommonOptions {
  std::string label;
  MaterialSection overrides;
  std::optional<Arguments> fit;

  void declare(Declaration& declaration);
};

class Plan {
 public:
  /// What all the plans of a job share.
  struct Shared {
    const Deck& deck;
    Host& host;
    Inputs& inputs;
    StagedFiles& files;
    /// The final coefficients of the fits of earlier passes, by label.
    std::map<std::string, Coefficients> fitted{};
  };

  explicit Plan(Shared& shared);

  [[nodiscard]] Shared& shared() const { return shared_; }
  [[nodiscard]] std::size_t passes() const;
  /// Helpers come before the process that they serve.
  [[nodiscard]] const std::vector<Stage*>& order() const { return order_; }
  /// One for each process of the deck.
  [[nodiscard]] const std::vector<Stage*>& roots() const { return roots_; }
  [[nodiscard]] std::list<Stream>& streams() { return streams_; }

  // For a process's Setup:

  /// The deck's if `file` is empty.
  Stream& stream(const std::filesystem::path& file);
  /// Makes and prepares a process. `owner` is null for one of the deck.
  void add_process(const ProcessBlock& process, Stage* owner, Stream* stream);
  void add_helper(Process& helper, Stage& owner, Stream& stream, const BlockOptions& block);

 private:
  void name(Stage& stage, const CommonOptions& common);
  void find_fit(Stage& stage, Arguments label, CoefficientSources& sources);
  void prepare(Stage& stage, const CoefficientSources& sources);

  Shared& shared_;
  std::list<ProcessOutcome> outcomes_;
  std::list<Stream> streams_;
  std::list<Stage> stages_;
  std::vector<Stage*> order_;
  std::vector<Stage*> roots_;
};

}  // namespace zpost
