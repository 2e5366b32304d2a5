find_package(muparser REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
zpost_bundle(basic ${sources})
target_link_libraries(basic PRIVATE plugins_common Eigen3::Eigen muparser::muparser)
