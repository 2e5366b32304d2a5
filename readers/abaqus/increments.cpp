#include "increments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "keys.hpp"

namespace zpost::readers::abaqus {
namespace {

/// Requests with different frequencies make a few layouts take turns.
constexpr std::size_t layouts_to_try = 4;

class IncrementFinder {
 public:
  IncrementFinder(const FilFile& file, std::unique_ptr<Cursor> cursor, const Mesh& mesh,
                  ReaderContext& context)
      : file_(file), cursor_(std::move(cursor)), mesh_(mesh), context_(context) {}

  History find(bool on_record) {
    while (on_record) {
      if (cursor_->key() == key::release) {
        on_record = skip_repeated_model();
        continue;
      }
      if (cursor_->key() != key::increment) {
        check_between_increments();
      } else if (!add_increment()) {
        return std::move(history_);
      }
      on_record = cursor_->next();
    }
    if (cursor_->has_remainder()) warn_of_cut("a record");
    return std::move(history_);
  }

 private:
  /// Leaves the cursor on its record 2001. False if the file ends before that.
  bool add_increment() {
    Increment increment{{cursor_->integer(6), cursor_->integer(7), cursor_->real(1)}};
    increment.start = cursor_->position();
    increment.procedure = cursor_->integer(5);
    increment.is_perturbation = cursor_->integer(8) == 1;
    if (!find_layout(increment)) {
      warn_of_cut(
          fmt::format("increment {} of step {}", increment.info.increment, increment.info.step));
      return false;
    }
    increment.layout = recent_.front();
    history_.increments.push_back(increment);
    const Position end = increment.start + history_.layout(increment).length();
    cursor_ = file_.cursor(end, end);
    return cursor_->next();
  }

  /// Puts it first among the recent ones.
  bool find_layout(const Increment& increment) {
    const auto guess = std::find_if(recent_.begin(), recent_.end(), [&](std::size_t layout) {
      return history_.layouts[layout].fits(file_, increment.start);
    });
    const Layout* const fitting = guess == recent_.end() ? nullptr : &history_.layouts[*guess];
    if (fitting != nullptr) {
      std::rotate(recent_.begin(), guess, guess + 1);
      if (fitting->is_well_sampled() || next_number_follows(increment, *fitting)) return true;
    }
    std::optional<Layout> layout = Layout::survey(file_, increment.start, mesh_, context_);
    if (!layout) return false;
    if (fitting != nullptr && fitting->length() == layout->length()) return true;
    if (recent_.size() == layouts_to_try) recent_.pop_back();
    recent_.insert(recent_.begin(), history_.layouts.size());
    history_.layouts.push_back(std::move(*layout));
    return true;
  }

  [[nodiscard]] bool next_number_follows(const Increment& increment, const Layout& layout) const {
    const Position end = increment.start + layout.length();
    const std::unique_ptr<Cursor> next = file_.cursor(end, end);
    return next->next() && next->next() && next->key() == key::increment &&
           next->integer(6) == increment.info.step &&
           next->integer(7) == std::int64_t{increment.info.increment} + 1;
  }

  /// The file of a restarted job may have been joined to that of the first.
  bool skip_repeated_model() {
    const Position start = cursor_->position();
    const ModelData again = read_model_data(*cursor_);
    if (!same_mesh(mesh_, again.mesh)) {
      throw Damage(start,
                   "a second model begins here, with another mesh. Were the files of two jobs "
                   "joined? Give zpost one at a time");
    }
    return again.is_followed;
  }

  void check_between_increments() const {
    const int found = cursor_->key();
    if (found == key::substructure) refuse_substructure(*cursor_);
    if (found == key::point_header || found == key::request || found == key::element ||
        found == key::node) {
      refuse_misplaced(*cursor_, "outside an increment");
    }
  }

  void warn_of_cut(const std::string& place) {
    context_.warn(
        fmt::format("the file ends inside {}, so only the complete increments before it are used. "
                    "Is the job still running, or was it stopped?",
                    place));
  }

  const FilFile& file_;
  std::unique_ptr<Cursor> cursor_;
  const Mesh& mesh_;
  ReaderContext& context_;
  History history_;
  std::vector<std::size_t> recent_;
};

/// What an increment holds if it is no state of the body, by the procedure in its record 2000.
const char* other_than_state(const Increment& increment, const Layout& layout) {
  static const std::map<int, const char*> procedures{{41, "frequency modes"},
                                                     {42, "buckling modes"},
                                                     {51, "a substructure's generation"},
                                                     {91, "a response spectrum"},
                                                     {93, "steady-state dynamics"},
                                                     {94, "a random response"},
                                                     {95, "steady-state dynamics"}};
  const auto found = procedures.find(increment.procedure);
  if (found != procedures.end()) return found->second;
  if (layout.contents().has_modes) return "modes";
  // Static steps and modal dynamics give real states, if only as changes from the base state.
  const int procedure = increment.procedure;
  const bool is_state = procedure == 1 || procedure == 2 || procedure == 92;
  return increment.is_perturbation && !is_state ? "a linear perturbation" : nullptr;
}

void warn_of_repeats(const std::vector<Increment>& increments, ReaderContext& context) {
  const auto goes_back = [](const Increment& before, const Increment& after) {
    return std::pair(after.info.step, after.info.increment) <
           std::pair(before.info.step, before.info.increment);
  };
  const auto found = std::adjacent_find(increments.begin(), increments.end(), goes_back);
  if (found == increments.end()) return;
  context.warn(
      fmt::format("map {} goes back to step {}, increment {}, as if the files of two runs were "
                  "joined. All maps count as one history: choose among them with **output_number",
                  found - increments.begin() + 2, found[1].info.step, found[1].info.increment));
}

}  // namespace

History find_increments(const FilFile& file, std::unique_ptr<Cursor> cursor, const ModelData& model,
                        ReaderContext& context) {
  return IncrementFinder(file, std::move(cursor), model.mesh, context).find(model.is_followed);
}

void keep_load_history(History& history, ReaderContext& context) {
  std::vector<Increment>& increments = history.increments;
  const bool has_general = std::any_of(increments.begin(), increments.end(), [&](const auto& one) {
    return !one.is_perturbation && other_than_state(one, history.layout(one)) == nullptr;
  });
  std::map<std::string, std::set<int>> dropped;
  std::erase_if(increments, [&](const Increment& increment) {
    const char* kind = other_than_state(increment, history.layout(increment));
    if (kind == nullptr && has_general && increment.is_perturbation) kind = "a linear perturbation";
    if (kind != nullptr) dropped[kind].insert(increment.info.step);
    return kind != nullptr;
  });
  for (const auto& [kind, steps] : dropped) {
    context.warn(fmt::format("step{} {} ({}) {} not load history, and left out of the maps",
                             steps.size() > 1 ? "s" : "", fmt::join(steps, ", "), kind,
                             steps.size() > 1 ? "are" : "is"));
  }
  if (!has_general && !increments.empty()) {
    context.warn(
        "the file has linear perturbation steps only, so they are the maps. Their stresses are "
        "changes from the base state: the results hold only if that state is free of stress");
  }
  warn_of_repeats(increments, context);
}

}  // namespace zpost::readers::abaqus
