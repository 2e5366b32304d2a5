# The table of element types, which the C interface of ceramic_pia uses too.
add_library(marc_element_types STATIC element_types.cpp)
target_link_libraries(marc_element_types PUBLIC readers_common)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/element_types.cpp$")
zpost_bundle(marc ${sources})
target_link_libraries(marc PRIVATE marc_element_types)
