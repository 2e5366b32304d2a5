# GoogleTest for the library's own functions. The tests that run the programs are in Python.
file(GLOB sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${sources})
target_link_libraries(unit_tests PRIVATE zpost_internals readers_common hwy::hwy GTest::gtest_main)
set_target_properties(unit_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME unit_tests COMMAND unit_tests)
add_subdirectory(plugins)

# Without libFuzzer it is only compiled, so that it keeps up with the host.
add_library(fuzz_entry OBJECT fuzz/fuzz_job.cpp)
target_link_libraries(fuzz_entry PUBLIC zpost_inw)
if(ZPOST_FUZZ)
  add_executable(fuzz_job)
  target_link_libraries(fuzz_job PRIVATE fuzz_entry)
  target_link_options(fuzz_job PRIVATE -fsanitize=fuzzer)
endif()

# A test builds this out of tree. The target only gives clang-tidy its compile command.
add_library(c_interface_threads OBJECT EXCLUDE_FROM_ALL c_interface/threads.c)
target_link_libraries(c_interface_threads PRIVATE zpost::pia)
