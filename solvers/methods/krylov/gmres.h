#pragma once

#include "solvers/methods/krylov/iteration.h"

namespace solverscope {

/// Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric linear
/// systems" (1986), restarted. A step is one Arnoldi step. On the right it keeps the preconditioned
/// directions, which makes it flexible: the preconditioner need not be linear.
class Gmres : public Iteration {
public:
    Gmres(const Method& method, const Vector& b, Vector start, Side side, int restart);

    void step() override;

    [[nodiscard]] std::optional<double> preconditionedResidual() const override;
    [[nodiscard]] DenseMatrix projection() const override;

private:
    struct Rotation {
        double cosine;
        double sine;
    };

    void restart();
    [[nodiscard]] Vector spareVector();
    /// Extends the basis by one vector and returns the new column of the Hessenberg matrix.
    [[nodiscard]] Vector arnoldiStep();
    void appendToLeastSquares(Vector column);
    void updateSolution();

    PreconditionedSystem m_system;
    std::size_t m_restart;
    Vector m_origin;
    std::vector<Vector> m_basis;
    std::vector<Vector> m_directions; ///< B times the basis, on the right.
    std::vector<Vector> m_hessenberg; ///< By columns.
    std::vector<Vector> m_triangle;   ///< The Hessenberg matrix after the rotations.
    std::vector<Rotation> m_rotations;
    std::vector<double> m_reducedRhs; ///< Its last entry is the residual norm, up to sign.
    /// The vectors of earlier restarts, to be used again.
    std::vector<Vector> m_spare;
    bool m_spaceIsExhausted = false;
};

} // namespace solverscope
