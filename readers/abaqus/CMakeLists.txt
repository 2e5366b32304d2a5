file(GLOB sources CONFIGURE_DEPENDS *.cpp)
zpost_bundle(abaqus ${sources})
target_link_libraries(abaqus PRIVATE readers_common)
