#pragma once

#include "solvers/core/method.h"
#include "solvers/platform/monitor.h"

namespace solverscope {

struct CycleShape {
    enum class Type { V, W, F, Dynamic };

    Type type = Type::V;
    int pre = 1;
    int post = 1;
    /// Whether post-smoothing sweeps the other way, which makes the cycle symmetric.
    bool reversesPost = false;
    /// The dynamic cycle ends smoothing after `mostSweeps` or after a sweep that gains less than the factor
    /// `stagnation`, and repeats a coarse cycle that leaves more than the share `reduction` of its residual.
    int mostSweeps = 4;
    double stagnation = 1.5;
    double reduction = 0.7;

    [[nodiscard]] static std::vector<Parameter> parameters();
    [[nodiscard]] static CycleShape from(const Settings& settings, const MethodContext& context);
};

/// The multigrid cycle, on any hierarchy.
class Cycle : public Relaxation {
public:
    /// `name` says what kind of hierarchy it is, and may be empty.
    Cycle(std::string name, Hierarchy levels, CycleShape shape);

    void step(const Vector& b, Vector& x) const override { cycle(0, m_shape.type, b, x); }
    /// Solves on the coarsest level, then on each finer one prolongs the result and does one cycle.
    [[nodiscard]] Vector fullMultigrid(const Vector& b) const { return fullMultigrid(0, b); }

    [[nodiscard]] bool isLinear() const override;
    [[nodiscard]] bool isSymmetric() const override;
    [[nodiscard]] std::string title() const override;
    [[nodiscard]] Anatomy anatomy() const override;

    [[nodiscard]] const Hierarchy& levels() const { return m_levels; }
    [[nodiscard]] const CycleShape& shape() const { return m_shape; }

private:
    void cycle(int depth, CycleShape::Type type, const Vector& b, Vector& x) const;
    void smooth(const Stage& stage, const Vector& b, Vector& x) const;
    void announceStateOf(int depth, const Vector& b, const Vector& x) const;
    [[nodiscard]] bool cyclesAgain(int depth, CycleShape::Type type, const Vector& b, const Vector& x) const;
    [[nodiscard]] double residualNorm(int depth, const Vector& b, const Vector& x) const;
    [[nodiscard]] Vector fullMultigrid(int depth, const Vector& b) const;
    [[nodiscard]] int coarsest() const { return static_cast<int>(m_levels.size()) - 1; }

    std::string m_name;
    Hierarchy m_levels;
    CycleShape m_shape;
};

} // namespace solverscope
