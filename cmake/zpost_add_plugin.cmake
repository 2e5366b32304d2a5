# zpost_add_plugin(NAME SOURCE...) builds NAME.so, which zpost loads at run time.
function(zpost_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE zpost::zpost)
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
  # Without a build type CMake would not optimise, and a process runs for every point.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O2>)
endfunction()
