#include "app/runner/runner.h"

#include "app/runner/playback.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/guest/guest.h"
#include "solvers/platform/parallel.h"

#include <cmath>

namespace solverscope {
namespace {

/// Up to this size, all eigenvalues come as quickly as a frame.
constexpr Index instantSpectrumSize = 300;
/// A prediction waits so long, since it takes longer than the first pictures and would share their cores.
constexpr std::chrono::milliseconds timeForFirstPictures(45);

bool sharesIterationMatrix(const Setup& a, const Setup& b)
{
    // The Krylov method counts, since a method adapts to it.
    return a.problem->matrix == b.problem->matrix && a.experiment.agreesIn("method", b.experiment) &&
           a.experiment.agreesIn("prepare", b.experiment) && a.experiment.agreesIn("krylov", b.experiment);
}

/// How far the residual has come towards the tolerance, or the count towards its limit.
double progressOf(const Scene& scene)
{
    const Settings& settings = scene.setup->experiment.settings();
    const History& history = *scene.history;
    const double first = history.relativeResidual(0);
    const double byResidual = std::log(history.relativeResidual(history.iterations()) / first) /
                              std::log(settings.number("stop.tolerance") / first);
    return std::fmin(1, std::fmax(byResidual, history.iterations() / settings.number("stop.iterations")));
}

} // namespace

Runner::Runner(QObject* parent)
    : QObject(parent), m_pins([this] {
          m_scene.pins = m_pins.runs();
          emit sceneChanged(View::Change::Focus);
          emit stateChanged();
      })
{
}

Runner::~Runner()
{
    dismiss();
}

template <class Change>
void Runner::changeOrders(const Change& change)
{
    m_channel->change(change);
    emit stateChanged();
}

void Runner::start(const Experiment& experiment, SetupPtr prepared)
{
    m_experiment = experiment;
    dismiss();
    m_channel->change([](Orders& orders) { orders.target = orders.stage = std::nullopt; });
    m_wantedMode.reset();
    launch(std::move(prepared));
}

void Runner::dismiss()
{
    m_solve.cancel();
    m_prediction.cancel();
    m_mode.cancel();
    m_solution.cancel();
    m_channel->change([](Orders& orders) { orders.isDismissed = true; });
}

void Runner::showMessage(const QString& message)
{
    m_scene = {.serial = m_scene.serial + 1, .message = message};
    emit sceneReplaced();
    emit stateChanged();
}

void Runner::launch(SetupPtr prepared)
{
    dismiss();
    Orders orders = m_channel->orders();
    orders.isDismissed = false;
    orders.withSolution = nullptr;
    m_channel = std::make_shared<OrderChannel>(orders);
    m_pins.resume();
    m_settledRevision.reset();
    const auto job = [this, experiment = m_experiment, prepared = std::move(prepared), earlier = m_lastSetup,
                      channel =
                          m_channel](const BackgroundTask::Send& send) mutable -> BackgroundTask::Delivery {
        const SetupPtr setup = prepared ? prepared : setUp(experiment, earlier.get(), instantBudget);
        earlier.reset();
        Playback(setup, *channel, [&](const Scene& scene, long revision, bool isSettled) {
            send([=, this] { receive(scene, revision, isSettled); });
        }).run();
        return {};
    };
    m_solve.start(tr("Setting up"), job, [this](const QString& message) {
        dismiss();
        cancelEigenvalues();
        showMessage(tr("These settings cannot be run."));
        emit refused(message);
    });
    showMessage(tr("Setting up…"));
}

void Runner::receive(Scene scene, long revision, bool isSettled)
{
    const bool isFirst = !m_scene.setup;
    const bool isNewStep = scene.snapshot != m_scene.snapshot || scene.history != m_scene.history;
    const bool gainsSolution = !isFirst && scene.setup != m_scene.setup;
    scene.serial = m_scene.serial + (gainsSolution ? 1 : 0);
    scene.eigenvalues = m_scene.eigenvalues;
    scene.prediction = m_scene.prediction;
    scene.mode = m_scene.mode;
    scene.pins = m_pins.runs();
    scene.trail = m_scene.trail;
    const bool isNewFocus = scene.inspection != m_scene.inspection;
    m_scene = std::move(scene);

    if (!m_scene.message.isEmpty()) {
        emit refused(m_scene.message);
    }

    m_settledRevision = isSettled ? std::optional(revision) : std::nullopt;
    if (isFirst) {
        startPrediction();
        startEigenvalues();
        startSolution();
        emit sceneReplaced();
        pickMode(m_wantedMode);
    } else if (gainsSolution) {
        emit sceneReplaced();
    } else if (isNewFocus) {
        emit sceneChanged(View::Change::Focus);
    } else {
        emit sceneChanged(isNewStep ? View::Change::Step : View::Change::Stage);
    }
    emit stateChanged();
}

void Runner::startSolution()
{
    if (m_scene.setup->problem->solution || m_scene.setup->flopsTriedForSolution >= briefBudget.flops) {
        return;
    }
    const auto job = [this, setup = m_scene.setup, channel = m_channel](const BackgroundTask::Send&) {
        channel->letSolveGoFirst();
        yieldToOtherThreads();
        return [this, solved = withSolution(*setup)] {
            m_lastSetup = solved;
            if (solved->problem->solution) {
                changeOrders([&](Orders& orders) { orders.withSolution = solved; });
            }
        };
    };
    // Without the solution the views show the residual, and say so.
    m_solution.start(tr("Solving directly, for the true error"), job, [](const QString&) {});
}

void Runner::startPrediction()
{
    const auto job = [this, setup = m_scene.setup, channel = m_channel](const BackgroundTask::Send&) {
        pauseFor(timeForFirstPictures);
        channel->letSolveGoFirst();
        const SideWork side;
        return [this, prediction = predictionOf(*setup)] {
            m_scene.prediction = prediction;
            emit sceneChanged(View::Change::Analysis);
        };
    };
    m_prediction.start(tr("Predicting"), job, [this](const QString& message) { emit refused(message); });
}

void Runner::startEigenvalues()
{
    const SetupPtr earlier = std::exchange(m_lastSetup, m_scene.setup);
    const bool areKnownOrComing =
        m_eigenvalues.isBusy() || (m_lastEigenvalues && m_lastEigenvalues->isFinished);
    if (earlier && sharesIterationMatrix(*earlier, *m_scene.setup) && areKnownOrComing) {
        m_scene.eigenvalues = m_lastEigenvalues;
        return;
    }
    if (earlier) {
        m_trail.move(earlier->experiment, m_lastEigenvalues, m_scene.setup->experiment);
        m_scene.trail = m_trail.sets();
    }

    m_lastEigenvalues.reset();
    cancelEigenvalues();
    if (!m_scene.setup->method) {
        return;
    }
    const Index size = m_scene.setup->matrix().size();
    if (size > instantSpectrumSize && size <= largestDenseSpectrum) {
        startGlimpse();
    }
    const auto job = [this, setup = m_scene.setup, size, channel = m_channel,
                      isChange = earlier != nullptr](const BackgroundTask::Send& send) {
        channel->letSolveGoFirst();
        // At a low priority they would wait for every other program too, which a small problem must not.
        constexpr Index largestQuick = 5000;
        constexpr Index solvedOnAllCores = 200'000;
        size > largestQuick ? yieldToOtherThreads(size >= solvedOnAllCores) : useThreads(1);
        // LAPACK cannot be interrupted, so nothing begins while a number is still being dragged.
        if (isChange && size > instantSpectrumSize) {
            pauseFor(std::chrono::milliseconds(70));
        }
        const Eigenvalues found = spectrumOf(
            *setup, [&](const Eigenvalues& soFar) { send([this, soFar] { setEigenvalues(soFar); }); });
        return [this, found, setup] {
            setEigenvalues(found);
            startAllEigenvalues(setup);
        };
    };
    m_eigenvalues.start(tr("Computing eigenvalues"), job, [this](const QString& message) {
        setEigenvalues(Eigenvalues::none("The eigenvalues cannot be computed: " + message.toStdString()));
    });
}

void Runner::startGlimpse()
{
    if (!m_scene.setup->method->isLinear() || m_scene.setup->experiment.runsGuestCode()) {
        return;
    }
    const auto job = [this, setup = m_scene.setup](const BackgroundTask::Send&) {
        return [this, found = glimpseOfEigenvalues(*setup->method)] {
            if (!m_lastEigenvalues) {
                setEigenvalues(found);
            }
        };
    };
    // Whatever goes wrong is met again, and reported, on the way to all eigenvalues.
    m_glimpse.start({}, job, [](const QString&) {});
}

void Runner::startAllEigenvalues(const SetupPtr& setup)
{
    if (m_lastEigenvalues->isComplete() || !m_lastEigenvalues->whole ||
        !m_lastEigenvalues->whole->isSelfAdjoint || !mayHaveAllEigenvalues(*setup->method)) {
        return;
    }
    const auto job = [this, setup, outer = m_lastEigenvalues](const BackgroundTask::Send&) {
        yieldToOtherThreads();
        return [this, all = completed(*setup->method, *outer)] { setEigenvalues(all); };
    };
    // If it fails, the outer ones stay.
    m_allEigenvalues.start(tr("Computing all eigenvalues"), job, [](const QString&) {});
}

void Runner::cancelEigenvalues()
{
    m_glimpse.cancel();
    m_eigenvalues.cancel();
    m_allEigenvalues.cancel();
}

void Runner::setEigenvalues(const Eigenvalues& eigenvalues)
{
    m_lastEigenvalues = std::make_shared<const Eigenvalues>(eigenvalues);
    // They belong to the last set-up. While the next is being made, it is not yet known if they fit that.
    if (m_scene.setup) {
        m_scene.eigenvalues = m_lastEigenvalues;
        emit sceneChanged(View::Change::Analysis);
    }
}

void Runner::order(bool isPlaying, std::optional<int> target, std::optional<int> stage)
{
    pickMode(std::nullopt);
    changeOrders([&](Orders& orders) {
        orders.isPlaying = isPlaying;
        orders.target = target;
        orders.stage = stage;
    });
}

void Runner::relaunch()
{
    // The last set-up is the one that is shown, and may have gained its solution since.
    launch(m_scene.setup ? m_lastSetup : nullptr);
}

void Runner::play()
{
    const bool startsOver = m_channel->orders().isDismissed || m_scene.isAtEnd();
    m_pins.resume();
    order(true, std::nullopt);
    if (startsOver) {
        relaunch();
    }
}

void Runner::pause()
{
    order(false, std::nullopt);
}

void Runner::stepBy(int steps)
{
    // From the step that was last asked for, so that quick clicks all count.
    const int shown = m_scene.snapshot ? m_scene.snapshot->iteration : 0;
    const int wanted = (isSettled() ? shown : m_channel->orders().target.value_or(shown)) + steps;
    // Going back in a trace passes over the steps whose iterate was not kept.
    const GuestSolve* solve = m_scene.setup && m_scene.setup->experiment.followsGuest()
                                  ? m_scene.setup->problem->guest.get()
                                  : nullptr;
    seek(solve != nullptr && steps < 0 ? solve->guest->keptStepUpTo(solve->number, wanted) : wanted);
}

void Runner::seek(int iteration)
{
    order(false, std::max(iteration, 0));
}

void Runner::stepStage(int direction)
{
    if (!m_scene.snapshot || m_scene.snapshot->stages.empty()) {
        return;
    }
    const int iteration = isSettled() ? m_scene.snapshot->iteration
                                      : m_channel->orders().target.value_or(m_scene.snapshot->iteration);
    const auto count =
        static_cast<int>((m_scene.inspection ? m_scene.inspection->stages : m_scene.snapshot->stages).size());
    // Position −1 is the iterate itself, before the first stage.
    const int position = m_channel->orders().stage.value_or(-1) + direction;
    if (position < -1 && iteration > 0) {
        order(false, iteration - 1, count - 1);
    } else if (position < 0 || position >= count) {
        seek(iteration + (position < 0 ? 0 : 1));
    } else {
        order(false, iteration, position);
    }
}

void Runner::inspect(int stage)
{
    if (m_scene.snapshot) {
        order(false, m_scene.snapshot->iteration, stage);
    }
}

void Runner::lookAt(const Focus& focus)
{
    if (focus.step) {
        order(false, focus.step, focus.stage ? std::optional(*focus.stage - 1) : std::nullopt);
    } else {
        play();
    }
    pickMode(focus.mode);
}

void Runner::setBreaksOnGrowth(bool breaks)
{
    changeOrders([&](Orders& orders) { orders.breaksOnGrowth = breaks; });
}

void Runner::pickMode(std::optional<Complex> eigenvalue)
{
    m_mode.cancel();
    if (std::exchange(m_scene.mode, nullptr)) {
        emit sceneChanged(View::Change::Focus);
    }
    m_wantedMode = m_scene.setup ? std::nullopt : eigenvalue;
    if (!eigenvalue || !m_scene.setup || !m_scene.setup->method) {
        return;
    }
    const auto job = [this, setup = m_scene.setup, target = *eigenvalue](const BackgroundTask::Send&) {
        return [this, mode = modeNear(*setup->method, target)] { showMode(mode); };
    };
    m_mode.start(tr("Computing the mode"), job, [this](const QString& message) { emit refused(message); });
    emit stateChanged();
}

void Runner::showMode(const Mode& mode)
{
    m_scene.mode = std::make_shared<const Mode>(mode);
    emit sceneChanged(View::Change::Focus);
}

void Runner::reset()
{
    order(false, std::nullopt);
    relaunch();
}

void Runner::cancel()
{
    m_pins.cancel();
    m_solution.cancel();
    if (m_scene.setup) {
        pause();
    } else if (!m_channel->orders().isDismissed) {
        dismiss();
        showMessage(tr("Cancelled. Run starts again."));
    }
    const bool wereComing = m_eigenvalues.isBusy();
    cancelEigenvalues();
    if (wereComing) {
        setEigenvalues(
            {.standing = Standing::unavailable("Cancelled. Reset computes the eigenvalues again.")});
    }
}

void Runner::setSpeed(double speed)
{
    changeOrders([&](Orders& orders) { orders.speed = speed; });
}

bool Runner::isPlaying() const
{
    const Orders orders = m_channel->orders();
    return !orders.isDismissed && orders.isPlaying && !m_scene.isAtEnd();
}

bool Runner::isSettled() const
{
    const Orders orders = m_channel->orders();
    return orders.isDismissed || m_settledRevision == orders.revision;
}

std::optional<Activity> Runner::activity() const
{
    if (!m_scene.setup) {
        return m_solve.activity();
    }
    if (!isSettled() && !m_channel->orders().isPlaying) {
        return Activity{tr("Computing a step")};
    }
    const Measurement& last = m_scene.history->steps.back();
    const bool isSlowerThanPace =
        last.seconds >
        m_scene.history->iterations() * paceAt(m_scene.history->iterations(), m_channel->orders().speed);
    if (isPlaying() && isSlowerThanPace) {
        return Activity{tr("Solving"), progressOf(m_scene)};
    }
    for (const BackgroundTask* task : {&m_mode, &m_solution, &m_eigenvalues, &m_allEigenvalues}) {
        if (task->isBusy()) {
            return task->activity();
        }
    }
    return m_pins.activity();
}

} // namespace solverscope
