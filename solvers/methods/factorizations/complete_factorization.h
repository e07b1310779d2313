#pragma once

#include "solvers/methods/factorizations/factors.h"

namespace solverscope {

/// What a complete factorisation will take, from its symbolic analysis under the ordering that it will use.
struct DirectCost {
    double flops = 0;
    /// The nonzeros of the factors that are stored.
    double entries = 0;
    /// True where the pivots cannot be foreseen, and the two numbers hold for the worst choice of them.
    bool isUpperBound = false;
};

/// A(rows, columns) = (I + lower) (diag(pivots) + upper). After Cholesky, `lower` is null and stands for
/// upperᵀ diag(pivots)⁻¹.
struct CompleteFactors {
    Factors factors;
    Ordering rows;
    Ordering columns;
};

/// A matrix that SuiteSparse has ordered and analysed, and can factorise.
class SymbolicFactorization {
public:
    SymbolicFactorization() = default;
    SymbolicFactorization(const SymbolicFactorization&) = delete;
    SymbolicFactorization& operator=(const SymbolicFactorization&) = delete;
    virtual ~SymbolicFactorization() = default;

    [[nodiscard]] virtual DirectCost cost() const = 0;
    /// Empty if Cholesky finds the matrix not definite, or LU finds it singular. It cannot be interrupted.
    [[nodiscard]] virtual std::optional<CompleteFactors> factorise() = 0;
};

/// CHOLMOD's supernodal Cholesky in minimum degree order, for a symmetric A whose diagonal has one sign.
[[nodiscard]] std::unique_ptr<SymbolicFactorization> analyseForCholesky(const SparseMatrix& a);
/// The same by nested dissection of the graph of the nodes, where the fill repays finding that. A node has so
/// many consecutive unknowns.
[[nodiscard]] std::unique_ptr<SymbolicFactorization> analyseForLargeCholesky(const SparseMatrix& a,
                                                                             int unknownsPerNode);

/// UMFPACK's multifrontal LU. A strong diagonal is pivoted on, in minimum degree order. Otherwise the columns
/// are ordered by COLAMD, and the rows as the values demand.
[[nodiscard]] std::unique_ptr<SymbolicFactorization> analyseForLu(const SparseMatrix& a);

} // namespace solverscope
