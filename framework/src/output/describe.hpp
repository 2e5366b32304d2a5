// The words and numbers that the terminal, job.post and the report have in common.
#pragma once

#include "host/outcome.hpp"

namespace zpost {

/// For people: four decimals for the usual stresses, else six digits; a dash for null.
std::string readable(const Value& value);

/// `text` without line ends and control characters, which a terminal or gnuplot would obey.
std::string one_line(std::string_view text);

/// Such as "weibull", or "hot (weibull)" with a label.
std::string title(const ProcessOutcome& process);

/// What a process's result rests on, as labels and texts.
std::vector<std::pair<std::string, std::string>> basis(const ProcessOutcome& process);

/// Such as "bar.fil (abaqus): 582 nodes, 175 elements, 20 maps".
std::string describe(const Source& source);

}  // namespace zpost
