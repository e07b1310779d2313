#pragma once

#include "solvers/analysis/local_fourier.h"
#include "solvers/experiment/run.h"
#include "workbench/study/study.h"

namespace solverscope {

/// Evaluates formulas in the quantities of one experiment, computing only what they name and that only once.
///
/// The names are those of `quantityNames()`; those of `numberedQuantities()` followed by a number, such as r3
/// for the residual after step 3; a numerical setting with _ for its dots and hyphens; and whatever is
/// defined.
class Measurer {
public:
    /// `earlier` may lend its problem.
    explicit Measurer(Experiment experiment, SetupPtr earlier = {})
        : m_experiment(std::move(experiment)), m_earlier(std::move(earlier))
    {
    }

    /// NaN if the value does not exist; `remark()` then says why.
    [[nodiscard]] double evaluate(const std::string& formula, const Definitions& definitions = {});
    /// The formula after each step of the run. It names the step as k, and its quantities as r_k and so on.
    [[nodiscard]] std::vector<double> evaluateAtEachStep(const std::string& formula,
                                                         const Definitions& definitions);
    [[nodiscard]] const std::string& remark() const { return m_remark; }
    /// If the last value is missing, but known to exceed this.
    [[nodiscard]] std::optional<double> lowerBound() const { return m_lowerBound; }
    /// The standing of the last value: an estimate if it rests on one.
    [[nodiscard]] const Standing& standing() const { return m_standing; }
    [[nodiscard]] const Experiment& experiment() const { return m_experiment; }
    /// Null until something has needed it.
    [[nodiscard]] const SetupPtr& existingSetup() const { return m_setup; }

    /// Throws an `InputError` if the formula is malformed or uses an unknown name. Computes nothing.
    static void check(const std::string& formula, const Definitions& definitions,
                      const Experiment& experiment, bool isAtEachStep = false);
    [[nodiscard]] static std::vector<std::string> quantityNames();

private:
    using Quantity = std::function<double(Measurer&)>;
    using NumberedQuantity = std::function<double(Measurer&, int)>;

    [[nodiscard]] static const std::map<std::string, Quantity>& quantities();
    [[nodiscard]] static std::map<std::string, NumberedQuantity> numberedQuantities();
    [[nodiscard]] Quantity lookUp(const std::string& name) const;
    [[nodiscard]] double evaluateNested(const std::string& formula, const Definitions& definitions,
                                        int depth);

    [[nodiscard]] const Setup& setup();
    /// Runs to the given step, or to the end.
    [[nodiscard]] const History& history(int step = std::numeric_limits<int>::max());
    [[nodiscard]] double ofConvergedRun(double value);
    /// The high-frequency share of the squared error at the end of the run.
    [[nodiscard]] double highShare();
    /// An entry of the row of the central node, on a level that is counted from 0.
    [[nodiscard]] double stencilEntry(int level, const Node& offset);
    /// The steps and the seconds that so many right-hand sides take with one set-up. After the problem's own
    /// come those of random solutions.
    [[nodiscard]] std::array<double, 2> totalsFor(int solves);
    [[nodiscard]] double radius();
    [[nodiscard]] double preconditionedConditionNumber();
    [[nodiscard]] double meanSteps(const std::string& name);
    [[nodiscard]] const Prediction& prediction();
    [[nodiscard]] double missing(const std::string& remark);
    /// `remark` serves where the bound does not.
    [[nodiscard]] double above(double bound, const std::string& remark);
    [[nodiscard]] double conditionNumber();

    Experiment m_experiment;
    SetupPtr m_earlier;
    SetupPtr m_setup;
    std::optional<Run> m_run;
    std::optional<Eigenvalues> m_eigenvalues;
    std::optional<Prediction> m_prediction;
    std::map<int, std::array<double, 2>> m_totals;
    /// What k stands for.
    std::optional<int> m_step;
    std::string m_remark;
    std::optional<double> m_lowerBound;
    Standing m_standing;
    bool m_onlyChecks = false;
    int m_evaluations = 0;
};

/// The table's definitions, overridden by the row's.
[[nodiscard]] Definitions definitionsOf(const StudyTable& table, std::size_t row);

} // namespace solverscope
