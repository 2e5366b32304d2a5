#pragma once

#include "cli/generated_deck.hpp"
#include "cli/inw/inw_deck.hpp"

namespace zpost::inw {

/// The zpost deck that does the same: weibull_fit if there is a fit, then beremin if there are
/// further stresses. For a list of increments, beremin still gives them all.
cli::GeneratedDeck translate(const Deck& deck, const std::filesystem::path& results);

}  // namespace zpost::inw
