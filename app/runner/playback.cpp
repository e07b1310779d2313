#include "app/runner/playback.h"

#include "solvers/platform/parallel.h"
#include "widgets/figures/cycle_diagram.h"
#include "widgets/figures/wording.h"

#include <QScopeGuard>

namespace solverscope {

using namespace std::chrono_literals;

namespace {

/// A frame costs the views time in proportion to the unknowns, which a large solve at full speed would miss.
std::chrono::duration<double> frameInterval(Index unknowns)
{
    return std::chrono::duration<double>(std::clamp(2e-6 * static_cast<double>(unknowns) - 0.12, 0.012, 2.0));
}

/// Tells, as each outermost stage begins, how many have begun before it.
class StageCounter : public StageObserver {
public:
    explicit StageCounter(std::function<void(int)> tell) : m_tell(std::move(tell)) {}

    void stageBegan(const Stage& /*stage*/, int nesting) override
    {
        if (nesting == 0) {
            m_tell(m_count++);
        }
    }

private:
    std::function<void(int)> m_tell;
    int m_count = 0;
};

} // namespace

double paceAt(int iteration, double speed)
{
    return 0.5 / speed / (1 + iteration / 10.0);
}

Playback::Playback(const SetupPtr& setup, OrderChannel& channel, Publish publish)
    : m_recorder(setup), m_inspector(setup), m_channel(&channel), m_publish(std::move(publish)),
      m_scene(sceneOf(m_recorder))
{
}

void Playback::run()
{
    const MonitorScope scope(*this);
    // The eigenvalues may serve the next run too, and must not go on waiting for this one.
    const auto release = qScopeGuard([this] { m_channel->setFlatOut(false); });
    for (m_orders = m_channel->orders(); !m_orders.isDismissed; m_orders = m_channel->orders()) {
        if (m_orders.withSolution && m_orders.withSolution != m_scene.setup) {
            repeatWith(m_orders.withSolution);
        }
        if (m_orders.target) {
            m_position = std::min(*m_orders.target, stepsSoFar());
        }
        m_channel->setFlatOut(hasWork() && isUnpaced() && m_scene.snapshot->x->size() >= solvedOnAllCores);
        if (!hasWork()) {
            publishStep();
            m_channel->awaitChange(m_orders);
            continue;
        }
        const auto isFrameDue = [this] {
            return Clock::now() - m_lastPublished >= frameInterval(m_scene.snapshot->x->size()) ||
                   paceAt(m_position, m_orders.speed) > 0.025;
        };
        // A step that was skimmed would have to be recomputed, so the frame waits for the next.
        if (isFrameDue() && !m_hasSkimmed) {
            publishStep();
        }
        if (m_orders.target || waitForNextStep()) {
            advance(isFrameDue() || !isUnpaced() || m_orders.target == m_position + 1);
        }
    }
}

bool Playback::isUnpaced() const
{
    return m_orders.target || std::chrono::duration<double>(paceAt(m_position, m_orders.speed)) <=
                                  std::max<Clock::duration>(m_stepDuration, 1ms);
}

void Playback::repeatWith(const SetupPtr& setup)
{
    Recorder recorder(setup);
    const bool hasEnded = m_recorder.run().hasEnded();
    while (!recorder.run().hasEnded() && (hasEnded || recorder.run().history().iterations() < stepsSoFar())) {
        recorder.step();
    }
    m_recorder = std::move(recorder);
    m_inspector = Inspector(setup);
    m_scene = sceneOf(m_recorder);
    m_scene.snapshot = m_recorder.at(m_position);
}

bool Playback::hasWork() const
{
    const bool isAtEnd = m_position == stepsSoFar() && m_recorder.run().hasEnded();
    return !isAtEnd && (m_orders.target ? m_position < *m_orders.target : m_orders.isPlaying);
}

bool Playback::waitForNextStep()
{
    const auto pause = std::chrono::duration_cast<Clock::duration>(
                           std::chrono::duration<double>(paceAt(m_position, m_orders.speed))) -
                       m_stepDuration;
    if (pause <= 0s) {
        return true;
    }
    // The cycle itself takes microseconds, so its stages are shown one by one during the pause.
    const Clock::time_point start = Clock::now();
    const auto stages = static_cast<int>(m_scene.snapshot->stages.size());
    const int frames = pause < 120ms ? 0 : std::min(stages, static_cast<int>(pause / 16ms));
    for (int k = 0; k < frames; ++k) {
        publishStage(k * stages / frames);
        if (m_channel->awaitChange(m_orders, start + pause * (k + 1) / frames)) {
            return false;
        }
    }
    return !m_channel->awaitChange(m_orders, start + pause);
}

void Playback::advance(bool isShown)
{
    const Clock::time_point start = Clock::now();
    const bool isNew = m_position == stepsSoFar();
    if (isNew) {
        // The stages of a slow step last long enough to be watched.
        const auto stages = m_stepDuration > 120ms ? static_cast<int>(m_scene.snapshot->stages.size()) : 0;
        StageCounter counter([&](int begun) {
            if (stages > 0) {
                publishStage(begun % stages);
            }
        });
        useThreads(coresLeftBySideWork());
        isShown ? m_recorder.step() : m_recorder.skim();
    }
    m_hasSkimmed = isNew && !isShown;
    m_position = std::min(m_position + 1, stepsSoFar());
    m_stepDuration = Clock::now() - start;
    if (isNew && m_orders.breaksOnGrowth && !m_orders.target && m_position > 0) {
        haltIfGrown();
    }
}

void Playback::haltIfGrown()
{
    const std::vector<Measurement>& steps = m_recorder.run().history().steps;
    const auto norm = std::isnan(steps.front().error) ? &Measurement::residual : &Measurement::error;
    const double factor = steps[m_position].*norm / steps[m_position - 1].*norm;
    const bool isInGap = m_scene.setup->experiment.followsGuest() && std::isnan(factor);
    if (factor <= 1 || isInGap) {
        return;
    }
    std::optional<int> stage;
    m_scene.message = QString("Stopped: in %1 the %2 %3")
                          .arg(stepText(m_position), norm == &Measurement::error ? "error" : "residual",
                               std::isfinite(factor) ? "grew by a factor of " + qt(formatFactor(factor))
                                                     : "ceased to be finite");
    if (const SnapshotPtr before = m_recorder.at(m_position - 1); !before->stages.empty()) {
        stage = std::min(m_inspector.worstStage(*before->x), static_cast<int>(before->stages.size()) - 1);
        m_scene.message += ", most of all while " + describeStage(before->stages[stage.value()]);
    }
    m_scene.message += '.';
    m_channel->change([&](Orders& orders) {
        if (orders.target) {
            return; // The user has asked for a step meanwhile, and that counts.
        }
        orders.isPlaying = false;
        orders.target = m_position - (stage ? 1 : 0);
        orders.stage = stage;
    });
}

void Playback::inspect()
{
    m_scene.inspection.reset();
    if (m_orders.stage && m_orders.target == m_position && !m_scene.snapshot->stages.empty()) {
        m_scene.inspection =
            std::make_shared<const Inspection>(m_inspector.inspect(*m_scene.snapshot->x, *m_orders.stage));
    }
}

void Playback::publishStep()
{
    const Clock::time_point start = Clock::now();
    try {
        m_isRecomputing = true;
        if (m_scene.snapshot->iteration != m_position) {
            m_scene.snapshot = m_recorder.at(m_position);
        }
        inspect();
    } catch (const Cancelled&) {
        m_position = m_scene.snapshot->iteration;
    } catch (const Breakdown& breakdown) { // The guest that would have to repeat the step has gone.
        m_position = m_scene.snapshot->iteration;
        m_scene.message = qt(breakdown.what());
    }
    m_isRecomputing = false;
    const History& history = m_recorder.run().history();
    if (m_scene.history->iterations() != history.iterations() || m_scene.history->status != history.status) {
        m_scene.history = std::make_shared<const History>(history);
        m_scene.milestones = m_recorder.milestones();
    }
    publishStage(std::nullopt);
    m_scene.message.clear();
    // A slow frame must leave the solve some time before the next.
    m_lastPublished = Clock::now() - std::min<Clock::duration>(Clock::now() - start, 4ms);
}

void Playback::publishStage(std::optional<int> stage)
{
    m_scene.stage = stage;
    m_publish(m_scene, m_orders.revision, !hasWork());
}

bool Playback::isCancelled() const
{
    // Recomputing an earlier step gives way to any new order; a new step is always finished.
    return Monitor::isCancelled() || (m_isRecomputing && m_channel->orders().revision != m_orders.revision);
}

} // namespace solverscope
