# find_package(zpost) gives the target zpost::zpost and the function zpost_add_plugin().
include(${CMAKE_CURRENT_LIST_DIR}/zpost-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/zpost_add_plugin.cmake)
