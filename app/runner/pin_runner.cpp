#include "app/runner/pin_runner.h"

#include <algorithm>
#include <utility>

namespace solverscope {
namespace {

bool isStale(const PinnedRunPtr& run)
{
    return run && haveFilesChanged(run->experiment, run->fileStamp);
}

} // namespace

void PinRunner::setPins(const std::vector<Experiment>& pins)
{
    if (pins == m_pins) {
        return;
    }
    const std::vector<Experiment> earlierPins = std::exchange(m_pins, pins);
    const std::vector<PinnedRunPtr> earlierRuns = std::exchange(m_runs, {});
    for (const Experiment& pin : pins) {
        const auto found = std::ranges::find(earlierPins, pin);
        m_runs.push_back(found == earlierPins.end() ? nullptr : earlierRuns[found - earlierPins.begin()]);
    }
    runUnfinished();
}

void PinRunner::cancel()
{
    if (!m_task.isBusy()) {
        return;
    }
    m_task.cancel();
    m_isCancelled = true;
    for (std::size_t k = 0; k < m_pins.size(); ++k) {
        if (!m_runs[k]) {
            m_runs[k] = std::make_shared<const PinnedRun>(PinnedRun{
                .experiment = m_pins[k], .refusal = "It was cancelled. Run or Reset starts it again."});
        }
    }
    m_onChange();
}

void PinRunner::resume()
{
    if (m_isCancelled || std::ranges::any_of(m_runs, isStale)) {
        runUnfinished();
    }
}

void PinRunner::runUnfinished()
{
    m_isCancelled = false;
    // One that was cancelled or refused has no steps, and is tried again.
    std::ranges::replace_if(
        m_runs, [](const PinnedRunPtr& run) { return isStale(run) || (run && run->history.steps.empty()); },
        nullptr);
    const auto job = [this, pins = m_pins, runs = m_runs](const BackgroundTask::Send& send) mutable {
        const auto delivery = [&] {
            return [this, runs] {
                m_runs = runs;
                m_onChange();
            };
        };
        for (std::size_t k = 0; k < pins.size(); ++k) {
            const auto keep = [&](const PinnedRunPtr& run) {
                runs[k] = run;
                send(delivery());
            };
            if (!runs[k] || !runs[k]->eigenvalues.isFinished) {
                keep(runPinned(pins[k], keep));
            }
        }
        return delivery();
    };
    // A pin that cannot be run says so itself, so there is no error to report.
    m_task.start(QObject::tr("Running the pins"), job, [](const QString&) {});
    m_onChange();
}

} // namespace solverscope
