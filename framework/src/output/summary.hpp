#pragma once

#include "host/outcome.hpp"

namespace zpost {

/// For the terminal: each answer, what it rests on, and a short table.
std::string summary(const Outcome& outcome);

}  // namespace zpost
