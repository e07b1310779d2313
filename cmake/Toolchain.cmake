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
