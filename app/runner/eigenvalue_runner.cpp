#include "app/runner/eigenvalue_runner.h"

#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/platform/parallel.h"

#include <QObject>

namespace solverscope {
namespace {

/// Up to this size, all eigenvalues come as quickly as a frame.
constexpr Index instantSpectrumSize = 300;

bool sharesIterationMatrix(const Setup& a, const Setup& b)
{
    // The Krylov method counts, since a method adapts to it.
    return a.problem->matrix == b.problem->matrix && a.experiment.agreesIn("method", b.experiment) &&
           a.experiment.agreesIn("prepare", b.experiment) && a.experiment.agreesIn("krylov", b.experiment);
}

} // namespace

void EigenvalueRunner::follow(const SetupPtr& setup, const SetupPtr& earlier,
                              const std::shared_ptr<OrderChannel>& channel)
{
    const bool areKnownOrComing = m_outer.isBusy() || (m_eigenvalues && m_eigenvalues->isFinished);
    if (earlier && sharesIterationMatrix(*earlier, *setup) && areKnownOrComing) {
        return;
    }
    if (earlier) {
        m_trail.move(earlier->experiment, m_eigenvalues, setup->experiment);
    }
    m_eigenvalues.reset();
    dismiss();
    if (setup->method) {
        startGlimpse(setup);
        startOuter(setup, channel, earlier != nullptr);
    }
}

void EigenvalueRunner::startGlimpse(const SetupPtr& setup)
{
    const Index size = setup->matrix().size();
    if (size <= instantSpectrumSize || size > largestDenseSpectrum || !setup->method->isLinear() ||
        setup->experiment.runsGuestCode()) {
        return;
    }
    const auto job = [this, setup](const BackgroundTask::Send&) {
        return [this, found = glimpseOfEigenvalues(*setup->method)] {
            if (!m_eigenvalues) {
                publish(found);
            }
        };
    };
    // Whatever goes wrong is met again, and reported, on the way to all eigenvalues.
    m_glimpse.start({}, job, [](const QString&) {});
}

void EigenvalueRunner::startOuter(const SetupPtr& setup, const std::shared_ptr<OrderChannel>& channel,
                                  bool isChange)
{
    const auto job = [this, setup, channel, isChange](const BackgroundTask::Send& send) {
        channel->letSolveGoFirst();
        // At a low priority they would wait for every other program too, which a small problem must not.
        constexpr Index largestQuick = 5000;
        const Index size = setup->matrix().size();
        size > largestQuick ? yieldToOtherThreads(size >= solvedOnAllCores) : useThreads(1);
        // LAPACK cannot be interrupted, so nothing begins while a number is still being dragged.
        if (isChange && size > instantSpectrumSize) {
            pauseFor(std::chrono::milliseconds(70));
        }
        const Eigenvalues found =
            spectrumOf(*setup, [&](const Eigenvalues& soFar) { send([this, soFar] { publish(soFar); }); });
        return [this, found, setup] {
            publish(found);
            startAll(setup);
        };
    };
    m_outer.start(QObject::tr("Computing eigenvalues"), job, [this](const QString& message) {
        publish(Eigenvalues::none("The eigenvalues cannot be computed: " + message.toStdString()));
    });
}

void EigenvalueRunner::startAll(const SetupPtr& setup)
{
    if (m_eigenvalues->isComplete() || !m_eigenvalues->whole || !m_eigenvalues->whole->isSelfAdjoint ||
        !mayHaveAllEigenvalues(*setup->method)) {
        return;
    }
    const auto job = [this, setup, outer = m_eigenvalues](const BackgroundTask::Send&) {
        yieldToOtherThreads();
        return [this, all = completed(*setup->method, *outer)] { publish(all); };
    };
    // If it fails, the outer ones stay.
    m_all.start(QObject::tr("Computing all eigenvalues"), job, [](const QString&) {});
}

void EigenvalueRunner::publish(const Eigenvalues& eigenvalues)
{
    m_eigenvalues = std::make_shared<const Eigenvalues>(eigenvalues);
    m_onChange();
}

void EigenvalueRunner::dismiss()
{
    m_glimpse.cancel();
    m_outer.cancel();
    m_all.cancel();
}

void EigenvalueRunner::cancel()
{
    const bool wereComing = m_outer.isBusy();
    dismiss();
    if (wereComing) {
        publish({.standing = Standing::unavailable("Cancelled. Reset computes the eigenvalues again.")});
    }
}

std::optional<Activity> EigenvalueRunner::activity() const
{
    return m_outer.isBusy() ? m_outer.activity() : m_all.activity();
}

} // namespace solverscope
