#pragma once

#include "solvers/analysis/iteration_matrix.h"
#include "solvers/analysis/local_fourier.h"
#include "solvers/analysis/mode.h"
#include "solvers/experiment/inspector.h"
#include "solvers/experiment/recorder.h"
#include "workbench/study/pinned_run.h"

#include <QString>

namespace solverscope {

/// All that the views draw from. Every part is immutable and belongs to the same settings.
struct Scene {
    /// Changes with the set-up, so that a result for earlier settings can be told from a current one.
    long serial = 0;
    /// Null while there is nothing to show; `message` then says why, and otherwise why the run was halted.
    SetupPtr setup = {};
    SnapshotPtr snapshot = {};
    VectorPtr start = {};
    /// May reach beyond the snapshot, when the user has gone back.
    std::shared_ptr<const History> history = {};
    /// Null until the first of them are known.
    std::shared_ptr<const Eigenvalues> eigenvalues = {};
    /// Null until it is known.
    std::shared_ptr<const Prediction> prediction = {};
    /// The index in the snapshot's stages of the one being performed.
    std::optional<int> stage = {};
    QString message = {};
    /// Whether it only bridges the time until a set-up is ready.
    bool isPassing = false;
    /// The stage of the next step at which the user has stopped; null for none.
    std::shared_ptr<const Inspection> inspection = {};
    /// The eigenpair that the user has picked; null for none.
    std::shared_ptr<const Mode> mode = {};
    /// In the order of the document's; null while one is being run.
    std::vector<PinnedRunPtr> pins = {};
    /// The eigenvalues for the earlier values of a number that is being changed, oldest first.
    std::vector<std::shared_ptr<const Eigenvalues>> trail = {};

    /// The iterates after 0, 1, 2, 4, … steps, as far as the run has come.
    std::map<int, VectorPtr> milestones = {};

    /// Whether the snapshot is the last of a run that has ended.
    [[nodiscard]] bool isAtEnd() const;
    /// "residual 3.1×10⁻⁵ · measured rate 0.19 · ρ(E) 0.19 · converged"
    [[nodiscard]] QString summary() const;
    /// What was assumed or replaced, and why a number is only an estimate.
    [[nodiscard]] std::vector<std::string> notes() const;
    /// A sentence for each pin that cannot be run.
    [[nodiscard]] std::vector<std::string> refusalsOfPins() const;
    /// The problem and the solver, as the heading of a figure.
    [[nodiscard]] QString heading() const;
};

/// The latest step of a recorded run, without eigenvalues.
[[nodiscard]] Scene sceneOf(Recorder& recorder);
/// Runs to the end. Without `forViews`, nothing is recorded on the way and the scene serves for a report
/// only.
[[nodiscard]] Scene finishedScene(const SetupPtr& setup, bool forViews = true);

[[nodiscard]] std::shared_ptr<const Prediction> predictionOf(const Setup& setup);

/// "ρ(E) = 0.19", or with ≈ while that is only an estimate; empty if it is unknown.
[[nodiscard]] QString describeRadius(const Eigenvalues* eigenvalues);

} // namespace solverscope
