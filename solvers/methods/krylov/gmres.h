#pragma once

#include "solvers/methods/krylov/iteration.h"

namespace solverscope {

/// Saad and Schultz, "GMRES: a generalized minimal residual algorithm for solving nonsymmetric linear
/// systems" (1986), restarted. A step is one Arnoldi step. On the right it keeps the preconditioned
/// directions, which makes it flexible: the preconditioner need not be linear.
class Gmres : public Iteration {
public:
    /// If `isPaired`, A and B must be the real forms of complex matrices. The vectors stay real, and the
    /// coefficients become
    /// complex, which gives the iterates of complex GMRES.
    Gmres(const Method& method, const Vector& b, Vector start, Side side, int restart, bool isPaired = false);

    void step() override;

    [[nodiscard]] std::optional<double> preconditionedResidual() const override;
    /// In real form, if it is paired.
    [[nodiscard]] DenseMatrix projection() const override;
    [[nodiscard]] std::optional<ResidualForm> residualForm() const override;

private:
    struct Rotation {
        Complex cosine;
        double sine;
    };

    void restart();
    [[nodiscard]] Vector spareVector();
    /// Extends the basis by one vector and returns the new column of the Hessenberg matrix.
    [[nodiscard]] Eigen::VectorXcd arnoldiStep();
    void appendToLeastSquares(Eigen::VectorXcd column);
    [[nodiscard]] Complex innerProduct(const Vector& v, const Vector& w) const;
    /// w += factor · v
    void addMultiple(Vector& w, Complex factor, const Vector& v) const;
    void updateSolution();

    PreconditionedSystem m_system;
    std::size_t m_restart;
    bool m_isPaired;
    Vector m_origin;
    std::vector<Vector> m_basis;
    std::vector<Vector> m_directions;           ///< B times the basis, on the right.
    std::vector<Eigen::VectorXcd> m_hessenberg; ///< By columns.
    std::vector<Eigen::VectorXcd> m_triangle;   ///< The Hessenberg matrix after the rotations.
    std::vector<Rotation> m_rotations;
    std::vector<Complex> m_reducedRhs; ///< Its last entry is the residual norm, up to its phase.
    /// The vectors of earlier restarts, to be used again.
    std::vector<Vector> m_spare;
    bool m_spaceIsExhausted = false;
    bool m_hasRestarted = false;
};

} // namespace solverscope
