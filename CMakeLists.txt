cmake_minimum_required(VERSION 3.25)
# VTK's package file needs C.
project(Solverscope VERSION 0.1.0 LANGUAGES C CXX)

option(SOLVERSCOPE_GUI "Build the program; without it, only solvers/ and workbench/, which need no Qt or VTK" ON)
option(BUILD_TESTING "Build the tests" ON)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(solvers)
add_subdirectory(workbench)
if(NOT SOLVERSCOPE_GUI)
    return()
endif()

add_subdirectory(widgets)
add_subdirectory(app)
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
add_subdirectory(benchmarks)
add_subdirectory(packaging)
