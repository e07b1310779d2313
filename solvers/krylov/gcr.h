#pragma once

#include "solvers/core/algebra.h"

#include <deque>

namespace solverscope {

/// The recurrence of the generalised conjugate residual method, truncated to the newest directions. It takes
/// whatever direction it is given, so the preconditioner may change from step to step. Untruncated, and with
/// z = r, its iterates are those of GMRES.
class GcrRecurrence {
public:
    explicit GcrRecurrence(int kept) : m_kept(kept) {}

    /// Given z and w = A z, moves x and its residual r. Returns false, and moves nothing, if w is spanned by
    /// the kept directions.
    bool advance(Vector z, Vector w, Vector& x, Vector& r);
    void forget() { m_directions.clear(); }

private:
    struct Direction {
        Vector z;
        Vector w;
    };

    std::size_t m_kept;
    std::deque<Direction> m_directions;
};

} // namespace solverscope
