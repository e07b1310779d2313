#pragma once

#include "solvers/core/operator.h"

namespace solverscope {

/// The rows through which boundary values are commonly imposed.
struct BoundaryRows {
    /// Those that have only their diagonal entry.
    Ordering identity = {};
    /// Those whose diagonal entry is a million times the rest of the row, and the typical entry of other
    /// rows.
    Ordering penalty = {};
};

[[nodiscard]] BoundaryRows boundaryRowsOf(const SparseMatrix& a);

/// The symmetric matrix that says most about the signs of the eigenvalues of A.
struct SymmetricCore {
    enum class Kind {
        Itself,
        /// A without the other entries in the columns of its identity rows, which has the same eigenvalues.
        ColumnsCleared,
        /// That with positive factors on its rows, whose eigenvalues have the same signs.
        RowsScaled,
        /// Of a complex matrix that equals its transpose, in real form.
        RealPart,
        /// (A + Aᵀ)/2
        SymmetricPart,
    };

    Kind kind = Kind::Itself;
    SparsePtr matrix = {};
    /// Under `RowsScaled`, the largest of the factors over the least.
    double spreadOfFactors = 1;

    [[nodiscard]] bool hasSignsOfA() const { return kind <= Kind::RowsScaled; }
};

[[nodiscard]] SymmetricCore symmetricCoreOf(const Operator& a);

/// A without the other entries in the columns of its identity rows.
[[nodiscard]] SparseMatrix withIdentityColumnsCleared(const SparseMatrix& a);

} // namespace solverscope
