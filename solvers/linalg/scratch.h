#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// A work vector on loan from a pool of the calling thread, with arbitrary contents. It lets a method stay
/// const and usable from several threads without allocating in every iteration.
class Scratch : public Vector {
public:
    explicit Scratch(Index size);
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    using Vector::operator=;

    /// Frees the calling thread's idle vectors.
    static void releasePool();
};

} // namespace solverscope
