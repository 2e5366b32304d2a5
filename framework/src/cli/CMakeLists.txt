add_library(zpost_command_line STATIC command_line.cpp)
target_link_libraries(zpost_command_line PUBLIC zpost_internals PRIVATE Boost::program_options)

file(GLOB commands CONFIGURE_DEPENDS *_command.cpp)
add_executable(zpost zpost.cpp ${commands})
target_link_libraries(zpost PRIVATE zpost_command_line)
