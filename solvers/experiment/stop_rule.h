#pragma once

#include "solvers/core/method.h"
#include "solvers/experiment/history.h"

namespace solverscope {

/// Decides after each step whether a run has ended, and how.
class StopRule {
public:
    [[nodiscard]] static std::vector<Parameter> parameters();

    /// `settings` are those of the whole experiment. `problem` must outlive the rule.
    StopRule(const Settings& settings, const Problem& problem, const Method* method);

    /// Sets the status of `history`, whose last step produced x, and adds a finding if the run has failed.
    void judge(History& history, const Vector& x);
    /// The judged residual at which the run stops, once it has been judged at its start.
    [[nodiscard]] double goalOf(const History& history) const;
    /// Whether the next step is the last that is allowed, or may well reach the goal.
    [[nodiscard]] bool isNearEnd(const History& history) const;
    /// Ends a run whose next step broke down.
    void judgeBreakdown(History& history, const Vector& x, const Finding& finding) const;

private:
    [[nodiscard]] std::optional<Finding> divergence(const History& history) const;
    [[nodiscard]] std::optional<Finding> stagnation(const History& history, const Vector& x);
    [[nodiscard]] std::optional<Finding> roundOffFloor(const History& history, const Vector& x) const;

    const Problem* m_problem;
    double m_tolerance;
    std::string m_relativeTo;
    int m_limit;
    double m_leastGain;
    /// Set if the tolerance applies to the preconditioned residual.
    std::optional<double> m_preconditionedReference;
    /// How many steps without any change count as stagnation.
    int m_patience;
    double m_leastResidual = std::numeric_limits<double>::infinity();
    int m_lastProgress = 0;
};

} // namespace solverscope
