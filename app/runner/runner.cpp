#include "app/runner/runner.h"

#include "app/runner/playback.h"
#include "solvers/guest/guest.h"
#include "solvers/platform/parallel.h"

#include <cmath>

namespace solverscope {
namespace {

/// A prediction waits so long, since it takes longer than the first pictures and would share their cores.
constexpr std::chrono::milliseconds timeForFirstPictures(45);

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
    : QObject(parent), m_eigenvalues([this] { showEigenvalues(); }), m_pins([this] {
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

void Runner::showMessage(const QString& message, bool isPassing)
{
    m_scene = {.serial = m_scene.serial + 1, .message = message, .isPassing = isPassing};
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
    if (m_lastSetup && m_lastSetup->isStale()) {
        prepared = prepared == m_lastSetup ? nullptr : prepared;
        m_lastSetup.reset();
        emit filesReread();
    }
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
        m_eigenvalues.dismiss();
        showMessage(tr("These settings cannot be run. Undo goes back."));
        emit refused(message);
    });
    showMessage(tr("Setting up…"), true);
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
        m_eigenvalues.follow(m_scene.setup, std::exchange(m_lastSetup, m_scene.setup), m_channel);
        m_scene.eigenvalues = m_eigenvalues.eigenvalues();
        m_scene.trail = m_eigenvalues.trail();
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

void Runner::showEigenvalues()
{
    // They belong to the last set-up. While the next is being made, it is not yet known if they fit that.
    if (m_scene.setup) {
        m_scene.eigenvalues = m_eigenvalues.eigenvalues();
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

void Runner::followFiles()
{
    if (m_scene.setup && m_scene.setup->isStale()) {
        play();
        relaunch();
    }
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
    m_eigenvalues.forgetTrail();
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
    m_eigenvalues.cancel();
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
    for (const BackgroundTask* task : {&m_mode, &m_solution}) {
        if (task->isBusy()) {
            return task->activity();
        }
    }
    const std::optional<Activity> ofEigenvalues = m_eigenvalues.activity();
    return ofEigenvalues ? ofEigenvalues : m_pins.activity();
}

} // namespace solverscope
