#pragma once

// Otherwise LAPACKE includes <complex.h>, which defines the macro `I`.
#define HAVE_LAPACK_CONFIG_H
#define LAPACK_COMPLEX_CPP
#include <cblas.h>
#include <lapacke.h>

namespace solverscope {

/// Keeps OpenBLAS on the calling thread: results then repeat exactly, and the window keeps a core.
/// Throws an `InputError` if there is no room for its buffer.
void prepareLapack();

} // namespace solverscope
