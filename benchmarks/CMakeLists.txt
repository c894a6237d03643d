find_package(benchmark REQUIRED)

add_executable(benchmark_moves moves.cpp textbook.cpp)
set_target_properties(benchmark_moves PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                 ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(benchmark_moves PRIVATE spherenuc_core benchmark::benchmark)
# The yardstick gets every advantage that a compiler can give.
set_source_files_properties(textbook.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffast-math")
