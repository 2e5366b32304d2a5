file(GLOB sources CONFIGURE_DEPENDS *.cpp)
zpost_bundle(marc ${sources})
target_link_libraries(marc PRIVATE readers_common)
