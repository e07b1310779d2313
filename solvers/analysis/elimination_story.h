#pragma once

#include "solvers/core/anatomy.h"

namespace solverscope {

/// An incomplete factorisation, told row by row. A row of the factors never changes once it is finished, so
/// the state after any row can be read from the final ones.
struct EliminationStory {
    FactorRecord record;
    /// L + U of the finished rows.
    SparsePtr factors;
    /// On that pattern: 0 for an entry of A, and for fill one more than the sum of its parents' levels.
    SparsePtr levels;
    /// The entries of A − LU outside that pattern.
    SparsePtr dropped;
    Index bandwidth;
};

[[nodiscard]] EliminationStory storyOf(const FactorRecord& record);

} // namespace solverscope
