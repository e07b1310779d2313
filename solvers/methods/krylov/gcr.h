#pragma once

#include "solvers/linalg/algebra.h"

#include <vector>

namespace solverscope {

/// The recurrence of the generalised conjugate residual method, truncated to the newest directions. It takes
/// whatever direction it is given, so the preconditioner may change from step to step. Untruncated, and with
/// z = r, its iterates are those of GMRES.
class GcrRecurrence {
public:
    explicit GcrRecurrence(int kept) : m_kept(kept) {}

    /// Given a direction z and its image w = A z, moves x and its residual r. Returns false, and moves
    /// nothing, if w is spanned by the kept directions.
    bool advance(const Vector& direction, const Vector& image, Vector& x, Vector& r);
    void forget() { m_count = 0; }

private:
    struct Direction {
        Vector z;
        Vector w;
    };

    std::size_t m_kept;
    /// The first `m_count` are in use, oldest first; the others are kept for their memory.
    std::vector<Direction> m_directions;
    std::size_t m_count = 0;
};

} // namespace solverscope
