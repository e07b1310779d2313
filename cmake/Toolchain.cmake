# Compiler and linker settings for every target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# Eigen vectorises by itself, so -O3 would add build time and little speed.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# A fused multiplication and addition rounds once, so results would depend on the processor.
add_compile_options(-ffp-contract=off)

option(SOLVERSCOPE_WERROR "Treat warnings as errors" OFF)
add_compile_options(-Wall -Wextra $<$<BOOL:${SOLVERSCOPE_WERROR}>:-Werror>)

find_program(MOLD_LINKER mold)
if(MOLD_LINKER)
    add_link_options(-fuse-ld=mold)
endif()

# The sources and headers below the current folder. A new file needs no entry in any list.
function(collect_sources variable)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS *.cpp *.h)
    set(${variable} ${files} PARENT_SCOPE)
endfunction()

# Precompiled for the code that uses Qt.
set(WINDOW_HEADERS <Eigen/Core> <Eigen/SparseCore> <QPainter> <QWidget> <QMenu> <QBoxLayout> <QToolButton> <QLabel>)

option(SOLVERSCOPE_UNITY "Compile the files of a folder in batches, which more than halves a full build" ON)

# Most of the time goes into templates that the files share, so each folder is compiled as one unit, or as two if
# it is large. File-local names must therefore be unique within a folder.
function(compile_in_batches target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${SOLVERSCOPE_UNITY} UNITY_BUILD_MODE GROUP)
    get_target_property(files ${target} SOURCES)
    list(FILTER files INCLUDE REGEX "\\.cpp$")
    foreach(file ${files})
        cmake_path(GET file PARENT_PATH folder)
        file(GLOB siblings ${folder}/*.cpp)
        list(LENGTH siblings count)
        cmake_path(GET folder FILENAME batch)
        cmake_path(GET file FILENAME name)
        # By initial, so that a new file leaves the other batch as it was.
        if(count GREATER 16 AND NOT name STRLESS "j")
            string(APPEND batch _last)
        endif()
        set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${batch})
    endforeach()
endfunction()

# For a layer that only directs the work: it compiles a fifth faster, and the inner loops are in the others.
function(optimise_lightly target)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()
