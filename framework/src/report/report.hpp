#pragma once

#include <iosfwd>

#include "host/outcome.hpp"

namespace zpost {

/// job.html: one page that needs no other file and no script.
void write_report(std::ostream& out, const Outcome& outcome);

}  // namespace zpost
