cmake_minimum_required(VERSION 3.25)
# VTK's package file needs C.
project(Solverscope VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(solvers)
add_subdirectory(widgets)
add_subdirectory(app)

option(BUILD_TESTING "Build the tests" ON)
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
add_subdirectory(benchmarks)
add_subdirectory(packaging)
