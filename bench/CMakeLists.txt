add_executable(kernel_bench kernels/kernel_bench.cpp)
target_link_libraries(kernel_bench PRIVATE zpost::zpost Eigen3::Eigen)
set_target_properties(kernel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_executable(orientation_bench ceramics/orientation_bench.cpp)
target_link_libraries(orientation_bench PRIVATE crack_planes)
set_target_properties(orientation_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
