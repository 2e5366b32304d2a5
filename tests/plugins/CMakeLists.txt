# Plugins that fail on purpose, two that report what they are given, and a reader without a mesh.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources ITEMS ${PROJECT_SOURCE_DIR}/examples/plugins/point_table/point_table.cpp)
  cmake_path(GET source STEM name)
  zpost_add_plugin(${name} ${source})
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
