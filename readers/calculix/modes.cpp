#include "modes.hpp"

#include <algorithm>

namespace zpost::readers::calculix {
namespace {

/// Follows the steps of one procedure through the listing, where each has a banner.
class Steps {
 public:
  Steps(const SolverDeck& deck, Procedure procedure) : in_step_(!deck.is_cyclic) {
    for (const Step& step : deck.steps) {
      if (step.procedure != procedure) continue;
      for (const auto& [request, count] : steps_.emplace_back(step.counts())) {
        of_any_[request] = std::max(of_any_[request], count);
      }
    }
  }

  void advance() { ++banners_; }
  [[nodiscard]] bool have_more() const { return banners_ < steps_.size(); }

  /// How often the current step prints the table for one mode.
  [[nodiscard]] std::size_t count(const Request& request) const {
    if (steps_.empty()) return 1;
    const bool known = in_step_ && banners_ - 1 < steps_.size();
    return count_of(known ? steps_[banners_ - 1] : of_any_, request);
  }

 private:
  /// With cyclic symmetry, a step has a banner for each nodal diameter.
  bool in_step_;
  std::vector<Counts> steps_;
  Counts of_any_;
  std::size_t banners_ = 0;
};

/// Flags the tables of one state, from `first` on or back from it.
void flag_state(const std::vector<Table>& tables, std::size_t first, bool forwards,
                const Steps& steps, std::vector<bool>& flags) {
  Counts seen;
  for (std::size_t k = first; k < tables.size() && tables[k].time == tables[first].time;
       forwards ? ++k : --k) {
    if (++seen[tables[k].request] > steps.count(tables[k].request)) return;
    flags[k] = true;
  }
}

/// A reference load takes no time.
bool ends_in_reference_load(const std::vector<Table>& tables, const std::vector<bool>& flags) {
  if (tables.empty() || flags.back()) return false;
  std::size_t alike = 0;
  for (std::size_t k = 0; k < tables.size(); ++k) {
    const Table& last = tables.back();
    alike += !flags[k] && tables[k].time == last.time && tables[k].request == last.request ? 1 : 0;
  }
  return tables.back().time == 0 || alike > 1;
}

}  // namespace

std::vector<bool> find_modes(const Listing& listing, const SolverDeck& deck) {
  const std::vector<Table>& tables = listing.tables;
  std::vector<bool> flags(tables.size());
  Steps frequency(deck, Procedure::frequency);
  Steps buckling(deck, Procedure::buckling);
  Steps* current = &frequency;
  for (const Banner& banner : listing.banners) {
    if (banner.kind == Banner::Kind::mode) {
      flag_state(tables, banner.next_table, true, *current, flags);
      continue;
    }
    current = banner.kind == Banner::Kind::frequencies ? &frequency : &buckling;
    current->advance();
    if (current == &buckling) flag_state(tables, banner.next_table - 1, false, buckling, flags);
  }
  // The job may have stopped before the buckling factors.
  if (buckling.have_more() && ends_in_reference_load(tables, flags)) {
    buckling.advance();
    flag_state(tables, tables.size() - 1, false, buckling, flags);
  }
  return flags;
}

}  // namespace zpost::readers::calculix
