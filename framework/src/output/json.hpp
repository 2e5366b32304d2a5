// All the JSON that zpost writes. Its keys are a promise: add to them, never change them.
#pragma once

#include <iosfwd>

#include "host/outcome.hpp"

namespace zpost {

/// job.json.
void write_json(std::ostream& out, const Outcome& outcome);
/// What `zpost info --json` prints.
void write_json(std::ostream& out, const Source& source, const Warnings& warnings);
/// One object.
void write_json(std::ostream& out, const Row& row);

}  // namespace zpost
