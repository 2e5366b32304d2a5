# Plugins that fail on purpose, and one that reports its coefficients.
foreach(name faulty later_version no_entry probe undefined_symbol)
  zpost_add_plugin(${name} ${name}.cpp)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
