// The host's side of Map, Finish and Block.
#pragma once

#include "host/stage.hpp"

namespace zpost {

/// Also refuses inputs and outputs that are not finite.
void call_on_map(Stage& stage, std::size_t map, std::optional<double> load,
                 const Workplace& workplace);

void call_finish(Stage& stage, const Workplace& workplace);

}  // namespace zpost
