#pragma once

#include <string>
#include <zpost/results.hpp>

namespace zpost {

/// A <figure> of half the page's width. `owner` names the process in its caption.
std::string plot_figure(const Plot& plot, const std::string& owner);

}  // namespace zpost
