#include "cli/inw/translation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "deck/statements.hpp"

namespace zpost::inw {
namespace {

using cli::GeneratedDeck;

/// A line for each number, so that an error names the right one.
void add_list(GeneratedDeck& job, const std::string& keyword, const Location& where,
              const std::vector<Number>& numbers) {
  job.add(keyword, where);
  for (const Number& number : numbers) job.add(fmt::format("   {}", number.value), number.where);
}

void add_load(GeneratedDeck& job, const Deck& deck) {
  if (const auto& load = deck.nodal_load) {
    job.add(fmt::format("**load {} {} {} {}", load->is_force ? "force" : "displacement",
                        deck_word(load->target.text), load->direction, load->factor),
            load->target.where);
  } else if (const auto& table = deck.load_table) {
    add_list(job, table->rows.empty() ? "**load values" : "**load rows", table->where,
             table->values);
    for (const StepRow& row : table->rows)
      job.add(fmt::format("   {} {} {}", row.step, row.increment, row.load), row.where);
  }
}

void add_process(GeneratedDeck& job, const std::string& name, const Deck& deck,
                 const Location& where) {
  constexpr std::array averages{"none", "all", "plastic_over_element", "plastic"};
  std::string options = fmt::format(" *envelope none *average {}",
                                    averages.at(static_cast<std::size_t>(deck.average)));
  if (deck.average != 0) {
    options += " *min_plastic_points ";
    options += deck.min_points == -1   ? "all"
               : deck.min_points == -2 ? "half"
                                       : std::to_string(deck.min_points);
  }
  job.add("**process " + name, where);
  job.add(options, where);
  job.add(name == "beremin" && deck.fit ? " *coefficients_from weibull_fit"
                                        : fmt::format(" *model_coef m {} V0 {}", deck.m, deck.v0),
          where);
}

}  // namespace

GeneratedDeck translate(const Deck& deck, const std::filesystem::path& results) {
  GeneratedDeck job;
  job.add("**open " + deck_word(results.string()));
  if (deck.symmetry != 1) job.add(fmt::format("**symmetry {}", deck.symmetry));
  if (deck.thickness && *deck.thickness != 1)
    job.add(fmt::format("**thickness {}", *deck.thickness));
  if (deck.deformed) job.add("**volume deformed");
  add_load(job, deck);
  if (const auto& fit = deck.fit) {
    add_process(job, "weibull_fit", deck, fit->where);
    // EPSM is absolute, and m stays below 2000. A tighter tolerance takes more iterations.
    job.add(fmt::format(" *tolerance {:g} *max_iterations {}",
                        std::clamp(fit->tolerance / 2000, 1e-13, 1e-9),
                        std::clamp(fit->max_iterations, 1000, 100'000)),
            fit->where);
    add_list(job, " *fractures", fit->where, fit->loads);
  }
  if (const auto& stresses = deck.stresses) {
    add_process(job, "beremin", deck, stresses->where);
    if (!stresses->loads.empty()) add_list(job, " *at_load", stresses->where, stresses->loads);
    if (!stresses->steps.empty()) job.add("% sigw1 prints only the increments that #STEP lists.");
  }
  return job;
}

}  // namespace zpost::inw
