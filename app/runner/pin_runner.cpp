#include "app/runner/pin_runner.h"

#include <algorithm>
#include <utility>

namespace solverscope {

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
    const auto job = [this, pins, runs = m_runs](const BackgroundTask::Send& send) mutable {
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
