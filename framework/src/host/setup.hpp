// The host's side of Setup.
#pragma once

#include "host/plan.hpp"

namespace zpost {

/// Lets the process prepare, and gives its stage a region, maps, volumes and a load.
void call_prepare(Stage& stage, Plan& plan, const CoefficientSources& sources);

}  // namespace zpost
