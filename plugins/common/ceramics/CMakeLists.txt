# What ceramic_pia and ceramic_batdorf share.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(ceramics_common STATIC ${sources})
target_link_libraries(ceramics_common PUBLIC plugins_common)
