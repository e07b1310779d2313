#pragma once

#include "app/runner/background_task.h"
#include "app/runner/eigenvalue_runner.h"
#include "app/runner/order_channel.h"
#include "app/runner/pin_runner.h"
#include "widgets/views/view.h"

#include <QObject>

namespace solverscope {

/// Runs an experiment in the background and keeps the newest scene. The solve has one thread and the
/// eigenvalues another. No call blocks, and after `start` nothing of an earlier experiment is published.
class Runner : public QObject {
    Q_OBJECT

public:
    explicit Runner(QObject* parent = nullptr);
    ~Runner() override;

    /// Runs at once, unless the user has paused. `prepared` is the experiment's set-up, if that exists.
    void start(const Experiment& experiment, SetupPtr prepared = {});

    /// From the beginning if the run is at its end.
    void play();
    void pause();
    /// Pauses and moves by so many steps.
    void stepBy(int steps);
    void seek(int iteration);
    /// Pauses and moves to the next (+1) or the previous (−1) stage of the cycle.
    void stepStage(int direction);
    /// Pauses at that stage of the next step.
    void inspect(int stage);
    /// Starts again if the problem's files have changed, so that the run agrees with others that read them
    /// now.
    void followFiles();
    /// Goes to that step, stage and mode as soon as the set-up allows; without a step, plays.
    void lookAt(const Focus& focus);
    void setBreaksOnGrowth(bool breaks);
    /// Finds the mode of the eigenvalue nearest to the given one; without one, lets go of it.
    void pickMode(std::optional<Complex> eigenvalue);
    void showMode(const Mode& mode);
    void setPins(const std::vector<Experiment>& pins) { m_pins.setPins(pins); }
    /// Discards the run and waits at its start.
    void reset();
    /// Abandons the set-up, or pauses the run and abandons its analyses and pins.
    void cancel();
    void setSpeed(double speed);

    [[nodiscard]] const Scene& scene() const { return m_scene; }
    [[nodiscard]] bool isPlaying() const;
    /// Whether the solving thread has done all that it was asked to.
    [[nodiscard]] bool isSettled() const;
    /// See `OrderChannel::solveGoesFirst`.
    [[nodiscard]] bool solveGoesFirst() const { return m_channel->solveGoesFirst(); }
    [[nodiscard]] std::optional<Activity> activity() const;

signals:
    void filesReread();
    /// The scene has another set-up, or none.
    void sceneReplaced();
    void sceneChanged(solverscope::View::Change change);
    /// Playing, pausing or settling.
    void stateChanged();
    /// The experiment cannot be run, or the run was halted.
    void refused(const QString& message);

private:
    void launch(SetupPtr prepared);
    void dismiss();
    void showMessage(const QString& message, bool isPassing = false);
    void receive(Scene scene, long revision, bool isSettled);
    void startPrediction();
    void showEigenvalues();
    void order(bool isPlaying, std::optional<int> target, std::optional<int> stage = {});
    template <class Change>
    void changeOrders(const Change& change);
    void startSolution();
    /// Starts over with the set-up that is shown, if there is one.
    void relaunch();

    Experiment m_experiment;
    Scene m_scene;
    /// The last set-up, from which the next may borrow.
    SetupPtr m_lastSetup;

    std::optional<long> m_settledRevision;
    /// Picked before there was a set-up to find it in.
    std::optional<Complex> m_wantedMode;
    /// Never null. Its orders are dismissed while no thread listens.
    std::shared_ptr<OrderChannel> m_channel = std::make_shared<OrderChannel>(Orders{.isDismissed = true});
    BackgroundTask m_solve;
    EigenvalueRunner m_eigenvalues;
    BackgroundTask m_prediction;
    BackgroundTask m_mode;
    BackgroundTask m_solution;
    PinRunner m_pins;
};

} // namespace solverscope
