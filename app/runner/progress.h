#pragma once

#include "solvers/platform/monitor.h"
#include "widgets/panels/activity_bar.h"

#include <mutex>

namespace solverscope {

/// What one background job is doing, written by that job and read by the GUI thread.
class Progress {
public:
    explicit Progress(const QString& text) : m_activity(Activity{text}) {}

    void begin(const QString& text);
    void advance(double fraction);
    void end();
    [[nodiscard]] std::optional<Activity> current() const;

private:
    mutable std::mutex m_mutex;
    std::optional<Activity> m_activity;
};

/// Passes what the numerical code announces on to a `Progress`.
class ProgressMonitor : public Monitor {
public:
    explicit ProgressMonitor(Progress& progress) : m_progress(&progress) {}

    void activityBegan(std::string_view activity) override;
    void progressed(double fraction) override { m_progress->advance(fraction); }

private:
    Progress* m_progress;
};

} // namespace solverscope
