// Each source file of this plugin adds its own processes.
#pragma once

#include <zpost/plugin.hpp>

namespace zpost::plugins {

void add_invariants(Registry& registry);
void add_cylindrical(Registry& registry);
void add_function(Registry& registry);
void add_integrals(Registry& registry);
void add_surface(Registry& registry);
void add_format(Registry& registry);

}  // namespace zpost::plugins
