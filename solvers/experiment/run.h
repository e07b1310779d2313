#pragma once

#include "solvers/experiment/history.h"
#include "solvers/experiment/setup.h"
#include "solvers/experiment/stop_rule.h"
#include "solvers/methods/krylov/iteration.h"

namespace solverscope {

/// One solve, a step at a time. Two runs of one set-up give the same iterates, bit for bit.
class Run {
public:
    /// Throws an `InputError` if the start or the Krylov method does not go with the method.
    explicit Run(SetupPtr setup);

    /// Does nothing once the run has ended. In a trace it passes over the steps whose iterate was not kept.
    void step();
    void finish();

    [[nodiscard]] bool hasEnded() const { return m_history.status != Status::Running; }
    [[nodiscard]] bool isNearEnd() const { return m_stop.isNearEnd(m_history); }
    [[nodiscard]] const SetupPtr& setup() const { return m_setup; }
    [[nodiscard]] const History& history() const { return m_history; }
    [[nodiscard]] const Vector& solution() const { return m_iteration ? m_iteration->solution() : m_x; }
    /// The matrix whose eigenvalues are the Ritz values; see `Iteration::projection`.
    [[nodiscard]] DenseMatrix projection() const
    {
        return m_iteration ? m_iteration->projection() : DenseMatrix();
    }

    [[nodiscard]] std::optional<ResidualForm> residualForm() const
    {
        return m_iteration ? m_iteration->residualForm() : std::nullopt;
    }

private:
    void measure(double flops, double seconds);
    void addKrylovFindings();
    /// Takes over the guest's steps up to the next whose iterate is known.
    void followGuest();
    [[nodiscard]] bool isOnScaledRows() const
    {
        return m_setup->experiment.settings().text("stop.norm") == "scaled";
    }

    SetupPtr m_setup;
    StopRule m_stop;
    bool m_measuresEnergy = m_setup->experiment.settings().text("krylov") == "cg";
    IterationPtr m_iteration; ///< Null if the set-up broke down, or a guest iterates.
    /// The iterate of a run that has no iteration here.
    Vector m_x;
    History m_history;
};

/// Sets up and runs to the end.
[[nodiscard]] Run solve(const Experiment& experiment);

} // namespace solverscope
