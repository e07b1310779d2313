#pragma once

#include "solvers/core/operator.h"

namespace solverscope {

/// A matrix that a method offers to the sparsity view. Some are costly to form, so they come on demand.
struct Exhibit {
    std::string key; ///< As typed in `view.sparsity.matrix`: "L", "P1".
    std::string title;
    std::function<SparsePtr()> matrix;
    /// Entries outside the pattern of this matrix are fill. Empty if the question does not arise.
    std::function<SparsePtr()> original = {};
};

struct LevelAnatomy {
    OperatorPtr matrix;
    /// From the next coarser level; null on the coarsest.
    SparsePtr prolongation = {};
};

struct Fact {
    std::string name;
    std::string value;
};

/// What a method is made of, for the views.
struct Anatomy {
    std::vector<Exhibit> exhibits = {};
    std::vector<LevelAnatomy> levels = {}; ///< Empty for a one-level method.
    std::vector<Fact> facts = {};
    /// Of a multilevel method, a few words for the caption of its diagram.
    std::string summary = {};
};

} // namespace solverscope
