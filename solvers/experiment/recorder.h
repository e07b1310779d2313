#pragma once

#include "solvers/core/stages.h"
#include "solvers/experiment/run.h"

namespace solverscope {

using VectorPtr = std::shared_ptr<const Vector>;

/// A run as it stood after one step. Immutable.
struct Snapshot {
    int iteration = 0;
    VectorPtr x;
    /// The iterate one step earlier; null at the start, or if a trace lacks it.
    VectorPtr previous = {};
    /// The matrix whose eigenvalues are the Ritz values; see `Iteration::projection`.
    DenseMatrix projection = {};
    /// The stages as this step performed them, or at the start as the first step will. Empty for one level.
    std::vector<Stage> stages = {};
    std::optional<ResidualForm> residualForm = {};
};
using SnapshotPtr = std::shared_ptr<const Snapshot>;

/// A run that can be looked at after any of its steps, in bounded memory. It keeps ever fewer snapshots as
/// the run grows and recomputes the others, which come out the same bit for bit.
class Recorder {
public:
    static constexpr double defaultBudget = 256e6;

    explicit Recorder(const SetupPtr& setup, double budgetInBytes = defaultBudget);

    void step();
    /// A step that is not going to be looked at. Where copying a large iterate would slow the run, it is left
    /// to be recomputed.
    void skim();
    void finish();

    [[nodiscard]] const Run& run() const { return m_live.run; }
    /// For 0 ≤ iteration ≤ the steps so far. Where a trace lacks that iterate, it is the next that it has.
    [[nodiscard]] SnapshotPtr at(int iteration);
    [[nodiscard]] SnapshotPtr latest() { return at(run().history().iterations()); }
    /// The iterates after 0, 1, 2, 4, 8, … steps, which are kept whatever the budget.
    [[nodiscard]] const std::map<int, VectorPtr>& milestones() const { return m_milestones; }
    [[nodiscard]] double bytesKept() const { return m_bytesKept; }

private:
    /// A run with what it takes to make a snapshot of its last step.
    struct TracedRun {
        Run run;
        /// Null after a step that was skimmed.
        VectorPtr x = std::make_shared<const Vector>(run.solution());
        VectorPtr previous = {};
        std::vector<Stage> stages = {};

        /// Whether a step was made; a breakdown ends the run without one.
        bool step();
        [[nodiscard]] SnapshotPtr snapshot() const;
    };

    bool advance();
    void keepIfMilestone();
    void keep(const SnapshotPtr& snapshot);
    [[nodiscard]] SnapshotPtr resumeTo(int iteration) const;

    TracedRun m_live;
    std::optional<TracedRun> m_replay;
    /// Of a step that was skimmed it is only x, from which later ones are recomputed.
    std::map<int, SnapshotPtr> m_kept;
    std::map<int, VectorPtr> m_milestones = {{0, m_live.x}};
    int m_stride = 1;
    double m_budget;
    double m_bytesKept = 0;
};

} // namespace solverscope
