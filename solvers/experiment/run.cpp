#include "solvers/experiment/run.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/krylov/rescaled_iteration.h"
#include "solvers/platform/stopwatch.h"

#include <cmath>

namespace solverscope {

namespace {

class TallyMonitor : public Monitor {
public:
    explicit TallyMonitor(History& history) : m_history(&history) {}

    void counted(std::string_view name, int steps) override
    {
        Tally& tally = m_history->innerSteps[std::string(name)];
        tally.total += steps;
        ++tally.calls;
    }

private:
    History* m_history;
};

} // namespace

Run::Run(SetupPtr setup)
    : m_setup(std::move(setup)),
      m_stop(m_setup->experiment.settings(), *m_setup->problem, m_setup->method.get())
{
    const Problem& problem = *m_setup->problem;
    m_history.unknowns = static_cast<double>(problem.rhs.size());
    m_history.setupWork = m_setup->flops / m_history.unknowns;
    if (m_setup->experiment.settings().text("start") == "full-multigrid") {
        m_history.residualBeforeStart = safeNorm(m_setup->problem->rhs);
    }
    m_history.countsWork = !m_setup->experiment.runsGuestCode();
    if (m_setup->experiment.followsGuest()) {
        followGuest();
        return;
    }
    if (m_setup->failure) {
        m_x.setZero(problem.rhs.size());
        measure(0, 0);
        m_history.reference = m_history.steps.front().residual;
        m_history.scaledReference = m_history.judged(0);
        m_history.status = Status::Breakdown;
        m_history.findings = {*m_setup->failure};
        return;
    }
    const Settings& settings = m_setup->experiment.settings();
    const Settings start = settings.part("start");
    const Settings krylov = settings.part("krylov");
    const Stopwatch stopwatch;
    m_iteration = startIteration(
        krylovKind(krylov.type()), krylov, *m_setup->method, problem.rhs,
        m_setup->start
            ? *m_setup->start
            : startKind(start.type()).build(start, problem, *m_setup->method, settings.integer("seed")),
        isOnScaledRows());
    measure(stopwatch.flops(), stopwatch.seconds());
    m_stop.judge(m_history, solution());
    m_iteration->aimAt(m_stop.goalOf(m_history));
    m_history.runSeconds = stopwatch.seconds();
}

void Run::step()
{
    if (hasEnded()) {
        return;
    }
    checkpoint();
    if (!m_iteration) {
        followGuest();
        return;
    }
    TallyMonitor tallies(m_history);
    const MonitorScope scope(tallies);
    const Measurement before = m_history.steps.back();
    const Stopwatch stopwatch;
    try {
        m_iteration->step();
        measure(before.flops + stopwatch.flops(), before.seconds + stopwatch.seconds());
        m_stop.judge(m_history, solution());
    } catch (const Breakdown& breakdown) {
        m_stop.judgeBreakdown(m_history, solution(), breakdown.finding());
    }
    m_history.runSeconds += stopwatch.seconds();
    if (hasEnded()) {
        addKrylovFindings();
    }
}

void Run::finish()
{
    while (!hasEnded()) {
        step();
    }
}

void Run::measure(double flops, double seconds)
{
    const Problem& problem = *m_setup->problem;
    Measurement measurement{.flops = flops, .seconds = seconds};
    const bool needsVector =
        !problem.matrix->fields().empty() || isOnScaledRows() || (problem.solution && m_measuresEnergy);
    Scratch residual(needsVector ? problem.rhs.size() : 0);
    if (needsVector) {
        problem.matrix->residual(problem.rhs, solution(), residual);
    }
    measurement.residual =
        needsVector ? safeNorm(residual) : problem.matrix->residualNorm(problem.rhs, solution());
    if (const Operator& a = *problem.matrix; !a.isComplex() && a.fields().size() <= 6) {
        for (int field = 0; field < std::ssize(a.fields()); ++field) {
            measurement.fieldResiduals.push_back(safeNorm(a.valuesOfField(residual, field)));
        }
    }
    if (isOnScaledRows()) {
        measurement.scaledResidual = safeNorm(residual.cwiseQuotient(problem.matrix->rowSizes()));
    }
    if (problem.solution) {
        if (m_measuresEnergy) {
            measurement.errorInEnergy = std::sqrt(std::abs((solution() - *problem.solution).dot(residual)));
        }
        const Subspace& undetermined = problem.matrix->nullSpace().right;
        if (undetermined.dimension() == 0) {
            measurement.error = safeNorm(solution() - *problem.solution);
        } else {
            Scratch error(solution().size());
            error.noalias() = solution() - *problem.solution;
            undetermined.removeFrom(error);
            measurement.error = safeNorm(error);
        }
    }
    if (m_iteration) {
        measurement.preconditionedResidual = m_iteration->preconditionedResidual().value_or(NAN);
    }
    m_history.steps.push_back(measurement);
}

void Run::addKrylovFindings()
{
    // They name a cause, so they go before the stopping rule's account of the symptom.
    const std::vector<Finding> causes = m_iteration->findings();
    m_history.findings.insert(m_history.findings.begin(), causes.begin(), causes.end());
}

Run solve(const Experiment& experiment)
{
    Run run(setUp(experiment));
    run.finish();
    return run;
}

} // namespace solverscope
