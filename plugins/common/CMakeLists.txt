file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(plugins_common STATIC ${sources})
target_include_directories(plugins_common PUBLIC ..)
target_link_libraries(plugins_common PUBLIC zpost::zpost fmt::fmt PRIVATE Eigen3::Eigen)
