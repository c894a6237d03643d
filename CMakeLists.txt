cmake_minimum_required(VERSION 3.20)
project(spherenuc VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Monte Carlo for nucleation on curved surfaces")

option(SPHERENUC_TESTS "Build the tests" OFF)
option(SPHERENUC_BENCHMARKS "Build the benchmarks" OFF)
option(SPHERENUC_WERROR "Treat compiler warnings as errors" OFF)
option(SPHERENUC_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

include(GNUInstallDirs)
include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(src)
add_subdirectory(tools/cli)
add_subdirectory(tools/python)
include(cmake/Install.cmake)
if(SPHERENUC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SPHERENUC_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
