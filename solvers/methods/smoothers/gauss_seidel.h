#pragma once

#include "solvers/core/method.h"

namespace solverscope {

enum class SweepOrder { Forward, Backward, Symmetric };

/// x_i += ω (b_i − Σ a_ij x_j) / a_ii, one unknown after another, each from the newest values.
/// With ω ≠ 1 this is successive over-relaxation.
class GaussSeidel : public Relaxation {
public:
    GaussSeidel(const OperatorPtr& a, std::string name, SweepOrder sweep, double omega = 1,
                bool isRedBlack = false);

    void step(const Vector& b, Vector& x) const override;
    void reverseStep(const Vector& b, Vector& x) const override;

    [[nodiscard]] bool isSymmetric() const override { return m_sweep == SweepOrder::Symmetric; }
    [[nodiscard]] bool isReversible() const override { return true; }
    [[nodiscard]] std::string title() const override;
    [[nodiscard]] Anatomy anatomy() const override;
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override;

private:
    void pass(const Vector& b, Vector& x, bool backward) const;

    std::string m_name;
    SweepOrder m_sweep;
    double m_omega;
    bool m_isRedBlack;
    /// These three are empty where the stencil kernels do the work.
    SparsePtr m_sparse;
    Ordering m_order;
    Vector m_weights;
};

} // namespace solverscope
