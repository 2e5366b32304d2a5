#include "processes.hpp"

ZPOST_PLUGIN(registry) {
  using namespace zpost::plugins;
  add_invariants(registry);
  add_cylindrical(registry);
  add_function(registry);
  add_integrals(registry);
  add_surface(registry);
  add_format(registry);
}
