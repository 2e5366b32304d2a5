# The mean over crack orientations, which the benchmark calls too.
add_library(crack_planes STATIC crack_planes.cpp)
target_include_directories(crack_planes PUBLIC .)
target_link_libraries(crack_planes PUBLIC plugins_common)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/crack_planes.cpp$")
zpost_bundle(ceramic_batdorf ${sources})
target_link_libraries(ceramic_batdorf PRIVATE crack_planes ceramics_common Boost::headers)
