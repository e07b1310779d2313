#pragma once

#include "solvers/linalg/stencil.h"

namespace solverscope {

/// Writes one grid line of a vector. Several threads may call it at once.
using LineSource = std::function<void(Index line, double* values)>;

/// Tuned twins of the sparse kernels, for compact stencils of up to nine points. They move no column indices
/// and, where the stencil is constant, no entries. Results do not depend on the number of threads.
class StencilKernels {
public:
    /// `stencil` must suit them and outlive them.
    explicit StencilKernels(const Stencil& stencil);
    [[nodiscard]] static bool suit(const Stencil& stencil);

    // Each result has the right size and is not `x`.
    /// y = A x
    void multiply(const Vector& x, Vector& y) const;
    /// r = b − A x
    void residual(const Vector& b, const Vector& x, Vector& r) const;
    /// The lines of b − A x, for as long as `b` and `x` live.
    [[nodiscard]] LineSource residualLines(const Vector& b, const Vector& x) const;
    /// ‖b − A x‖², without storing the residual.
    [[nodiscard]] double squaredResidual(const Vector& b, const Vector& x) const;
    /// y = x + ω D⁻¹ (b − A x)
    void jacobi(double omega, const Vector& b, const Vector& x, Vector& y) const;
    /// Gauss-Seidel on the nodes whose indices, counted from 0, have a sum of parity `firstColour`, and then
    /// on the others, in one pass through memory. Within a colour the lines ascend, or descend if `backward`.
    void redBlack(double omega, int firstColour, bool backward, const Vector& b, Vector& x) const;

    enum class Job { Product, Residual, Relaxation };

private:
    template <Job Kind, int Points, bool IsConstant>
    class LineUpdate;
    /// Calls `use` with the `LineUpdate` that fits this stencil.
    template <Job Kind, class Use>
    void withUpdate(double omega, const Vector& b, const Vector& x, const Use& use) const;
    template <Job Kind>
    void updateAll(double omega, const Vector& b, const Vector& x, Vector& y) const;

    struct Term {
        Node offset;
        const Vector* values;
        /// A constant among varying coefficients, repeated along a line.
        Vector line = {};
        /// The coefficient of a node is this far beyond its own place in `values`.
        Index shift = 0;
    };

    Node m_size;
    /// The centre comes first.
    std::vector<Term> m_terms;
    bool m_isConstant;
    /// Whether nodes of one colour are coupled, as by the corners of a nine-point stencil.
    bool m_couplesAlike = false;
    /// Stands for the lines beyond the boundary and for the coefficients of missing terms.
    Vector m_zeros;
};

} // namespace solverscope
