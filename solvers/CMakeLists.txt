collect_sources(sources)
add_library(solvers STATIC ${sources})
compile_in_batches(solvers)
target_include_directories(solvers PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(solvers SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR} ${SUITESPARSE_INCLUDE_DIR})
# Eigen's own threads would make sums depend on the number of cores.
target_compile_definitions(solvers PUBLIC EIGEN_DONT_PARALLELIZE)
target_link_libraries(solvers
    PUBLIC Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
    PRIVATE OpenMP::OpenMP_CXX ${CHOLMOD_LIBRARY} ${UMFPACK_LIBRARY} PkgConfig::Numerics Threads::Threads)
target_precompile_headers(solvers PRIVATE
    <Eigen/Core> <Eigen/SparseCore> <fmt/format.h> <algorithm> <functional> <map> <mutex> <optional> <span> <variant>)
# These take long and seldom change.
set_source_files_properties(analysis/outer_eigenvalues.cpp linalg/block_product.cpp linalg/stencil_kernels.cpp
    linalg/sweep_kernels.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
