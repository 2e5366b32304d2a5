// Where a risk lies: pictures of the model, their legend, and the hottest elements.
#pragma once

#include "host/outcome.hpp"
#include "report/scene.hpp"

namespace zpost {

/// `surface` is outer_surface() of the risk's mesh, and `unit` that of its lengths, if known.
std::string risk_figure(const RiskShares& risk, const std::shared_ptr<const Scene>& surface,
                        const std::string& unit);

}  // namespace zpost
