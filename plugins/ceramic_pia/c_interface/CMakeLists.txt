# libzpost_pia: ceramic_pia for use inside a solver.
add_library(zpost_pia SHARED c_functions.cpp element_volumes.cpp open_stage.cpp part_risks.cpp)
add_library(zpost::pia ALIAS zpost_pia)
target_include_directories(zpost_pia PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(zpost_pia PRIVATE ceramic_pia_model marc_element_types)
# A solver has C++ symbols of its own, so none of ours leaves the library.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(zpost_pia PRIVATE "LINKER:--version-script=${exports}")
set_target_properties(zpost_pia PROPERTIES EXPORT_NAME pia SOVERSION 1 LINK_DEPENDS ${exports})

# A compiled module fits one compiler only, so the user's target compiles the source.
add_library(zpost_pia_fortran INTERFACE)
add_library(zpost::pia_fortran ALIAS zpost_pia_fortran)
target_sources(zpost_pia_fortran INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include/zpost_pia.f90>
  $<INSTALL_INTERFACE:include/zpost_pia.f90>)
target_link_libraries(zpost_pia_fortran INTERFACE zpost_pia)
set_target_properties(zpost_pia_fortran PROPERTIES EXPORT_NAME pia_fortran)

install(TARGETS zpost_pia zpost_pia_fortran EXPORT zpost-targets LIBRARY DESTINATION lib)
install(FILES include/zpost_pia.h include/zpost_pia.f90 DESTINATION include)
