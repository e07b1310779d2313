# The libraries. scripts/packages.txt names their Debian packages.

# Eigen 5 refuses a request for 3.4, and older package files know no ranges.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen 3.4 or later is needed, and this is ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Numerics REQUIRED IMPORTED_TARGET fftw3 openblas lapacke muparser pugixml matio libarchive zlib)
option(SOLVERSCOPE_JEMALLOC "Allocate with jemalloc; the sanitizers bring their own allocators" ON)
if(SOLVERSCOPE_JEMALLOC)
    pkg_check_modules(Jemalloc REQUIRED IMPORTED_TARGET jemalloc)
endif()
find_path(SPECTRA_INCLUDE_DIR Spectra/GenEigsSolver.h REQUIRED)

# SuiteSparse has had package files only since version 7.
find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)

if(SOLVERSCOPE_GUI)
    find_package(CLI11 2.1 REQUIRED)
    pkg_check_modules(WebP REQUIRED IMPORTED_TARGET libwebp)
    find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg Test)
    # Named components only: Debian builds VTK::GUISupportQt for Qt 5, which must never be loaded beside Qt 6.
    find_package(VTK 9.1 REQUIRED COMPONENTS
        ChartsCore CommonDataModel FiltersCore IOLegacy IOXML RenderingContext2D RenderingCore RenderingOpenGL2)
endif()
