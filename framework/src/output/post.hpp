#pragma once

#include <iosfwd>

#include "host/outcome.hpp"

namespace zpost {

/// job.post: each table as one data set of gnuplot, with `#` before all that is not data.
void write_post(std::ostream& out, const Outcome& outcome, int precision);

}  // namespace zpost
