#pragma once

#include "solvers/core/method.h"
#include "solvers/linalg/sweep_kernels.h"

namespace solverscope {

/// What the Gauss-Seidel methods by points and by nodes share: the order of their passes, and the tuned
/// kernels.
class SweepingMethod : public Relaxation {
public:
    void step(const Vector& b, Vector& x) const final { sweep(m_sweep, b, x); }
    void reverseStep(const Vector& b, Vector& x) const final;
    [[nodiscard]] bool stepFromZero(const Vector& b, Vector& x, Vector& residual) const final;

    [[nodiscard]] bool isSymmetric() const final { return m_sweep == SweepOrder::Symmetric; }
    [[nodiscard]] bool isReversible() const final { return true; }

protected:
    SweepingMethod(const OperatorPtr& a, SweepOrder sweep, int unknownsAtOnce)
        : Relaxation(a), m_sweep(sweep), m_unknownsAtOnce(unknownsAtOnce)
    {
    }

    /// The textbook pass over all unknowns, which the kernels stand for.
    virtual void pass(const Vector& b, Vector& x, bool backward) const = 0;
    /// `kernels` may be null.
    void useKernels(std::unique_ptr<const SweepKernels> kernels) { m_kernels = std::move(kernels); }
    [[nodiscard]] SweepOrder sweepOrder() const { return m_sweep; }

private:
    void sweep(SweepOrder order, const Vector& b, Vector& x) const;
    void countWork() const;

    SweepOrder m_sweep;
    int m_unknownsAtOnce;
    std::unique_ptr<const SweepKernels> m_kernels;
};

/// x_i += ω (b_i − Σ a_ij x_j) / a_ii, one unknown after another, each from the newest values.
/// With ω ≠ 1 this is successive over-relaxation.
class GaussSeidel : public SweepingMethod {
public:
    GaussSeidel(const OperatorPtr& a, std::string name, SweepOrder sweep, double omega = 1,
                bool isRedBlack = false);

    [[nodiscard]] std::string title() const override;
    [[nodiscard]] Anatomy anatomy() const override;
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override;

private:
    void pass(const Vector& b, Vector& x, bool backward) const override;

    std::string m_name;
    double m_omega;
    bool m_isRedBlack;
    /// These three are empty where the stencil kernels do the work.
    SparsePtr m_sparse;
    Ordering m_order;
    Vector m_weights;
};

} // namespace solverscope
