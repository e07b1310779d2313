# find_package(Solverscope) gives the target Solverscope::guest, for #include <solverscope.h>.
if(NOT TARGET Solverscope::guest)
    get_filename_component(Solverscope_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../../../include" ABSOLUTE)
    add_library(Solverscope::guest INTERFACE IMPORTED)
    set_target_properties(Solverscope::guest PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${Solverscope_INCLUDE_DIR}")
endif()
