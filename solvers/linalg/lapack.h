#pragma once

// Otherwise LAPACKE includes <complex.h>, which defines the macro `I`.
#define HAVE_LAPACK_CONFIG_H
#define LAPACK_COMPLEX_CPP
#include <cblas.h>
#include <lapacke.h>

namespace solverscope {

/// Keeps OpenBLAS on the calling thread: results then repeat exactly, and the window keeps a core.
inline void prepareLapack()
{
    [[maybe_unused]] static const bool prepared = [] {
        openblas_set_num_threads(1);
        return true;
    }();
}

} // namespace solverscope
