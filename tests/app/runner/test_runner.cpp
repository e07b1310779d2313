#include "tests/support/window_driver.h"

#include "app/runner/runner.h"

#include <QThread>

using namespace solverscope;
using namespace solverscope::testing;

class RunnerTest : public QObject {
    Q_OBJECT

private slots:
    void anOrderBetweenABreakAndItsDeliveryCounts()
    {
        for (const bool steps : {true, false}) {
            Runner runner;
            runner.setSpeed(INFINITY);
            runner.setBreaksOnGrowth(true);
            runner.start(Experiment("problem.n=7 method=jacobi method.omega=2.5 start=random"));
            // No event is processed, so the break at step 1 is not delivered.
            while (runner.isPlaying()) {
                QThread::yieldCurrentThread();
            }
            steps ? runner.stepBy(1) : runner.setSpeed(2);
            QVERIFY(eventually([&] { return runner.isSettled(); }));
            QCOMPARE(runner.scene().snapshot->iteration, steps ? 2 : 1);
            QVERIFY(!runner.isPlaying());
        }
    }

    void aLargeSolveAtFullSpeedCanBePausedAndGetsItsAnalyses()
    {
        const Experiment experiment("problem.n=511 method=jacobi start=random stop.iterations=1000000");
        Runner runner;
        runner.setSpeed(INFINITY);
        runner.start(experiment);
        QVERIFY(
            eventually([&] { return runner.scene().snapshot && runner.scene().snapshot->iteration > 2; }));
        runner.pause();
        QVERIFY(eventually([&] { return runner.isSettled() && runner.scene().prediction; }));
        QVERIFY(!runner.solveGoesFirst());
        const SnapshotPtr shown = runner.scene().snapshot;
        const SetupPtr setup = runner.scene().setup;
        runner.cancel();
        Vector x =
            solve(experiment.with("stop.iterations=" + std::to_string(shown->iteration - 1))).solution();
        QVERIFY(*shown->previous == x);
        setup->method->step(setup->problem->rhs, x);
        QVERIFY(*shown->x == x);
    }

    void aCancelledPinSaysSoAndRunsAgain()
    {
        Runner runner;
        runner.start(Experiment("problem.n=7"));
        QVERIFY(eventually([&] { return runner.scene().setup != nullptr; }));
        runner.setPins({Experiment("problem.n=9")});
        runner.cancel();
        CHECK_CONTAINS(runner.scene().pins.at(0)->refusal, "cancelled");
        runner.play();
        QVERIFY(eventually(
            [&] { return runner.scene().pins.at(0) && runner.scene().pins[0]->eigenvalues.isFinished; }));
        QCOMPARE(runner.scene().pins[0]->history.status, Status::Converged);
    }

    void theTrueErrorArrivesAfterTheRunHasBegun()
    {
        for (const std::string solver : {"", "method=ic krylov=cg"}) {
            const std::string words = "problem.n=127 problem.source=one " + solver;
            Runner runner;
            std::vector<bool> hasSolution;
            connect(&runner, &Runner::sceneReplaced, [&] {
                if (runner.scene().setup) {
                    hasSolution.push_back(runner.scene().setup->problem->solution.has_value());
                }
            });
            runner.start(Experiment(words));
            runner.seek(3);
            QVERIFY(eventually([&] { return hasSolution.size() == 2 && runner.isSettled(); }));
            QCOMPARE(hasSolution, (std::vector{false, true}));
            QCOMPARE(runner.scene().snapshot->iteration, 3);
            QCOMPARE(runner.scene().history->steps.at(3).error, runFrom(words).history().steps.at(3).error);
        }
    }
};

QTEST_MAIN(RunnerTest)
#include "test_runner.moc"
