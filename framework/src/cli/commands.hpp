// The commands of `zpost`, each in its own NAME_command.cpp.
#pragma once

#include "cli/command_line.hpp"

namespace zpost::cli {

Command run_command();
Command info_command();
Command help_command();
Command fit_command();
Command materials_command();
Command new_plugin_command();

}  // namespace zpost::cli
