#pragma once

#include "app/runner/background_task.h"
#include "workbench/study/pinned_run.h"

namespace solverscope {

/// Runs the pinned experiments to their end in the background, one after the other.
class PinRunner {
public:
    /// `onChange` is called on the GUI thread whenever `runs()` has changed.
    explicit PinRunner(std::function<void()> onChange) : m_onChange(std::move(onChange)) {}

    /// Finished runs of experiments that stay are kept.
    void setPins(const std::vector<Experiment>& pins);
    /// A pin that has not been solved says that it was cancelled, until `resume` runs it again, like one
    /// whose files have changed.
    void cancel();
    void resume();

    /// One for each pin; null until it has been solved.
    [[nodiscard]] const std::vector<PinnedRunPtr>& runs() const { return m_runs; }
    [[nodiscard]] std::optional<Activity> activity() const { return m_task.activity(); }

private:
    void runUnfinished();

    std::function<void()> m_onChange;
    bool m_isCancelled = false;
    std::vector<Experiment> m_pins;
    std::vector<PinnedRunPtr> m_runs;
    BackgroundTask m_task;
};

} // namespace solverscope
