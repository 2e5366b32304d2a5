file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(readers_common STATIC ${sources})
target_include_directories(readers_common PUBLIC ..)
target_link_libraries(readers_common PUBLIC zpost::zpost fmt::fmt)
