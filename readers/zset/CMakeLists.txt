file(GLOB sources CONFIGURE_DEPENDS *.cpp)
zpost_bundle(zset ${sources})
target_link_libraries(zset PRIVATE readers_common)
