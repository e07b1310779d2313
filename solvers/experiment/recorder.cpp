#include "solvers/experiment/recorder.h"

#include "solvers/platform/monitor.h"

#include <bit>
#include <utility>

namespace solverscope {
namespace {

template <class Action>
std::vector<Stage> stagesOf(const Action& action)
{
    StageTracer tracer;

    action();
    return tracer.take();
}

/// Each core copies the part that it has just written and still has in its cache.
VectorPtr copyOf(const Vector& x)
{
    auto copy = std::make_shared<Vector>(x.size());
    parallelPieces(x.size(), 5 * x.size(), [&](Index first, Index end) {
        copy->segment(first, end - first) = x.segment(first, end - first);
    });
    return copy;
}

double memoryOf(const Snapshot& snapshot)
{
    constexpr double overhead = 300;
    return overhead +
           sizeof(double) * static_cast<double>((snapshot.previous ? 2 : 1) * snapshot.x->size() +
                                                snapshot.projection.size()) +
           sizeof(Stage) * static_cast<double>(countOf(snapshot.stages));
}

} // namespace

bool Recorder::TracedRun::step()
{
    const int before = run.history().iterations();
    x = x ? x : copyOf(run.solution());
    std::vector<Stage> performed = stagesOf([this] { run.step(); });
    if (run.history().iterations() == before) {
        return false;
    }
    previous = run.history().iterations() == before + 1 ? x : nullptr;
    x = copyOf(run.solution());
    // A guest's own steps are not seen from within, and keep the stages that its B has shown.
    if (!run.setup()->experiment.followsGuest()) {
        stages = std::move(performed);
    }
    return true;
}

SnapshotPtr Recorder::TracedRun::snapshot() const
{
    return std::make_shared<const Snapshot>(
        Snapshot{run.history().iterations(), x, previous, run.projection(), stages, run.residualForm()});
}

Recorder::Recorder(const SetupPtr& setup, double budgetInBytes) : m_live{Run(setup)}, m_budget(budgetInBytes)
{
    if (!setup->anatomy.levels.empty()) {
        Vector trial = run().solution();
        m_live.stages = stagesOf([&] { setup->method->step(setup->problem->rhs, trial); });
    }
    keep(m_live.snapshot());
}

bool Recorder::advance()
{
    const bool hasStepped = m_live.step();
    keepIfMilestone();
    return hasStepped;
}

void Recorder::keepIfMilestone()
{
    if (const int iteration = run().history().iterations();
        std::has_single_bit(static_cast<unsigned>(iteration))) {
        m_milestones[iteration] = m_live.x = m_live.x ? m_live.x : copyOf(run().solution());
    }
}

void Recorder::step()
{
    if (advance() && run().history().iterations() % m_stride == 0) {
        keep(m_live.snapshot());
    }
}

void Recorder::skim()
{
    constexpr Index leastLarge = 20'000;
    // Only an iteration whose state is its x can be taken up again in the middle.
    if (run().solution().size() < leastLarge || run().setup()->usesKrylov() || run().hasEnded() ||
        run().setup()->experiment.runsGuestCode() || run().isNearEnd()) {
        step();
        return;
    }
    m_live.x = m_live.previous = nullptr;
    m_live.run.step();
    keepIfMilestone();
    constexpr int leastStride = 64;
    if (const int iteration = run().history().iterations();
        iteration % std::max(m_stride, leastStride) == 0) {
        keep(std::make_shared<const Snapshot>(
            Snapshot{iteration, m_live.x ? m_live.x : copyOf(run().solution())}));
    }
}

void Recorder::finish()
{
    while (!run().hasEnded()) {
        advance();
    }
}

void Recorder::keep(const SnapshotPtr& snapshot)
{
    m_kept[snapshot->iteration] = snapshot;
    m_bytesKept += memoryOf(*snapshot);
    while (m_bytesKept > m_budget && m_kept.size() > 1) {
        m_stride *= 2;
        std::erase_if(m_kept, [this](const auto& entry) {
            const bool goes = entry.first % m_stride != 0;
            m_bytesKept -= goes ? memoryOf(*entry.second) : 0;
            return goes;
        });
    }
}

SnapshotPtr Recorder::at(int iteration)
{
    const bool mayBeSkimmed = iteration > 0 && !run().setup()->usesKrylov();
    if (const auto kept = m_kept.find(iteration);
        kept != m_kept.end() && (kept->second->previous || !mayBeSkimmed)) {
        return kept->second;
    }
    if (iteration == run().history().iterations() && (m_live.previous || !mayBeSkimmed)) {
        return m_live.snapshot();
    }
    announceActivity("Recomputing an earlier step");
    if (!run().setup()->usesKrylov()) {
        return resumeTo(iteration);
    }
    // A Krylov method's state is more than x, so it is run again from the start.
    std::optional<TracedRun> replay = std::exchange(m_replay, std::nullopt);
    if (!replay || replay->run.history().iterations() > iteration) {
        replay.emplace(TracedRun{Run(run().setup())});
    }
    while (replay->run.history().iterations() < iteration && replay->step()) {
        checkpoint(replay->run.history().iterations() / static_cast<double>(iteration));
    }
    m_replay = std::move(replay);
    return m_replay->snapshot();
}

SnapshotPtr Recorder::resumeTo(int iteration) const
{
    const Snapshot& earlier = *std::prev(m_kept.lower_bound(iteration))->second;
    const Setup& setup = *run().setup();
    Vector x = *earlier.x;
    for (int k = earlier.iteration + 1; k < iteration; ++k) {
        checkpoint((k - earlier.iteration) / static_cast<double>(iteration - earlier.iteration));
        setup.method->step(setup.problem->rhs, x);
    }
    Snapshot snapshot{.iteration = iteration, .x = nullptr, .previous = std::make_shared<const Vector>(x)};
    snapshot.stages = stagesOf([&] { setup.method->step(setup.problem->rhs, x); });
    snapshot.x = std::make_shared<const Vector>(std::move(x));
    return std::make_shared<const Snapshot>(std::move(snapshot));
}

} // namespace solverscope
