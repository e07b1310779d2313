#pragma once

#include "solvers/core/level.h"

namespace solverscope {

/// A matrix that a method offers to the sparsity view. Some are costly to form, so they come on demand.
struct NamedMatrix {
    std::string key; ///< As typed in `view.sparsity.matrix`: "L", "P1".
    std::string title;
    std::function<SparsePtr()> matrix;
    /// Entries outside the pattern of this matrix are fill. Empty if the question does not arise.
    std::function<SparsePtr()> original = {};
    /// The rows and columns at which a new block begins.
    std::vector<Index> dividers = {};
    /// The keys of matrices that are shown to its right.
    std::vector<std::string> companions = {};
    /// The unknowns a node, where they are numbered together.
    int nodeSize = 1;
};

/// An incomplete factorisation as far as it got: A reordered ≈ (I + lower)(diag(pivots) + upper).
struct FactorRecord {
    SparsePtr ordered;
    /// Empty for the natural order.
    Ordering order;
    SparsePtr lower;
    Vector pivots;
    SparsePtr upper;
    /// The row whose pivot ended it; later rows are empty.
    std::optional<Index> badRow = {};
};

struct Fact {
    std::string name;
    std::string value;
};

/// How a cycle uses the smoother of a level.
struct Smoothing {
    int pre = 1;
    int post = 1;
    /// Whether post-smoothing sweeps the other way, which makes the cycle symmetric.
    bool reversesPost = false;
};

/// What a method is made of, for the views.
struct Anatomy {
    std::vector<NamedMatrix> matrices = {};
    Hierarchy levels = {}; ///< Empty for a one-level method.
    std::vector<Fact> facts = {};
    /// A few words for the caption of a multilevel method's diagram.
    std::string summary = {};
    /// The matrix entries, each with its index, that the method stores beside A.
    Index storedEntries = 0;
    /// Empty unless the method, or its finest smoother, is an incomplete factorisation.
    std::function<FactorRecord()> factorization = {};
    /// The order of the rows and columns of the factors among the matrices, if they have one; empty for the
    /// natural.
    std::optional<Ordering> order = Ordering();

    /// Empty unless the levels have smoothers.
    std::optional<Smoothing> smoothing = {};
    /// The length of the filter, if the transfers are a wavelet's.
    std::optional<int> waveletTaps = {};

    /// Sentences on what was assumed or replaced.
    std::vector<std::string> notes = {};

    /// Whether it treats the unknowns of a node together.
    bool worksByNodes = false;
    /// Whether the levels are the whole system and its first field, and so no coarser versions of it.
    bool splitsFields = false;
    /// Whether the levels belong to a matrix that only resembles A.
    bool solvesAnotherMatrix = false;
    /// Whether it, or its finest smoother, is a guest's code.
    bool isOfGuest = false;

    /// Whether A has coarser versions, among which a slow cycle's fault can be sought.
    [[nodiscard]] bool hasCoarseLevels() const
    {
        return levels.size() > 1 && !splitsFields && !solvesAnotherMatrix;
    }

    /// A size summed over the levels, relative to that of the finest.
    [[nodiscard]] double complexity(Index (Operator::*size)() const) const
    {
        Index total = 0;
        for (const Level& level : levels) {
            total += std::invoke(size, *level.matrix);
        }
        return static_cast<double>(total) / static_cast<double>(std::invoke(size, *levels.front().matrix));
    }
};

} // namespace solverscope
