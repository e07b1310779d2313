#include "tests/support/jacobi_guest.h"
#include "tests/support/window_driver.h"

#include "app/window/solve_picker.h"
#include "solvers/platform/files.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notice_bar.h"

#include <QJsonArray>
#include <QMenu>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// A trace of a solve on the identity with b = 1, without its end. It has the iterates of the steps that are
/// listed with their errors, and reports 7 · 2⁻ᵏ for every step k.
std::string traceOf(std::uint32_t steps, const std::map<std::uint32_t, double>& errors)
{
    std::string trace = std::string("\x89SOLVERSCOPE\1\0\0\0", 16) + encoded({"SYST"}) +
                        encoded({"MATA", 0, bytesOf(diagonalMatrix(Vector::Ones(4)))}) +
                        encoded({"OPEN", 0, "norm=other"}) +
                        encoded({"VECB", 0, bytesOf(Vector(Vector::Ones(4)))});
    for (std::uint32_t step = 0; step <= steps; ++step) {
        Vector numbers = errors.contains(step) ? Vector::Constant(5, 1 - errors.at(step)) : Vector::Zero(1);
        numbers[0] = 7 * std::pow(0.5, step);
        trace += encoded({"STEP", step, bytesOf(numbers)});
    }
    return trace;
}

/// Of x ← (x + 1) / 2.
std::string traceWithGaps()
{
    return traceOf(6, {{0, 1}, {1, 0.5}, {4, 1.0 / 16}, {6, 1.0 / 64}}) + encoded({"DONE", 2});
}

} // namespace

class GuestsTest : public QObject {
    Q_OBJECT

private slots:
    void pauseHoldsTheGuestAndStepLetsItTakeOne()
    {
        const JacobiGuest guest;
        const WindowDriver driver(ownSteps, true);
        driver.window().runner().pause();
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        CHECK_NEAR(driver.scene().eigenvalues->radius, std::cos(std::numbers::pi / 8), 1e-12);
        const int held = guest.stepsTaken();
        QCOMPARE(driver.scene().history->iterations(), held);
        driver.window().runner().seek(held + 1);
        QVERIFY(driver.settles());
        QCOMPARE(guest.stepsTaken(), held + 1);
        QCOMPARE(driver.scene().snapshot->iteration, held + 1);
    }

    void aLaterSolveIsPickedAndAnEarlierOneHasLostItsB()
    {
        const JacobiGuest guest;
        const WindowDriver driver(ownSteps);
        QVERIFY(driver.settles());
        QCOMPARE(guest.stepsTaken(), JacobiGuest::stepsOfSolve);
        auto& picker = driver.child<SolvePicker>();
        const auto pick = [&](int item) {
            emit picker.menu()->aboutToShow();
            picker.menu()->actions().at(item)->trigger();
            return driver.settles();
        };
        QVERIFY(picker.isVisible() && pick(2));
        QCOMPARE(picker.text(), "Solve 2");
        QCOMPARE(guest.stepsTaken(), 2 * JacobiGuest::stepsOfSolve);
        QVERIFY(driver.scene().setup->method && pick(0));
        QCOMPARE(driver.scene().history->iterations(), JacobiGuest::stepsOfSolve);
        CHECK_CONTAINS(driver.figure("eigenvalues").caption.toStdString(), "B is not at hand");
    }

    void whatAKilledGuestHasSentStays()
    {
        const JacobiGuest guest(5);
        const WindowDriver driver(ownSteps);
        QVERIFY(eventually([&] { return driver.child<DoctorPanel>().isVisible(); }));
        QCOMPARE(driver.scene().snapshot->iteration, 5);
        CHECK_CONTAINS(driver.scene().history->findings.at(0).message, "it was killed");
        QVERIFY(!driver.figure("error").charts.empty());
    }

    void aBuiltInMethodTakesItsPlaceAndPartsFromIt()
    {
        const JacobiGuest guest;
        const WindowDriver driver(ownSteps);
        QVERIFY(driver.settles());
        const Experiment own = driver.scene().setup->experiment;
        const auto captionBeside = [&](const std::string& words) {
            driver.window().session().setPins({own.with(words)});
            driver.window().board().enlarge("compare");
            std::ignore = eventually([&] {
                return driver.scene().pins.size() == 1 && driver.scene().pins[0] &&
                       driver.figure("compare").caption.contains("They part");
            });
            return driver.figure("compare").caption.toStdString();
        };
        CHECK_CONTAINS(captionBeside("method=jacobi krylov=none"), "nowhere in their first 12 steps");
        CHECK_CONTAINS(captionBeside("method=jacobi method.omega=0.5 krylov=none"),
                       "in step 1, where this one has 2 times");
        driver.set("method", "ilu");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Converged);
        driver.set("problem", "poisson");
        QVERIFY(driver.settles() && driver.scene().setup);
    }

    void stepsWithoutAnIterateArePassedOver()
    {
        const Folder folder;
        const WindowDriver driver(ownSteps + (" problem.path=" + folder.write("a.trace", traceWithGaps())));
        QVERIFY(driver.settles());
        CHECK_NEAR(driver.scene().history->steps.at(3).residual, 2.0 / 8, 1e-14);
        for (const int step : {4, 1, 0}) {
            driver.window().runner().stepBy(-1);
            QVERIFY(driver.settles());
            QCOMPARE(driver.scene().snapshot->iteration, step);
            CHECK_NEAR((*driver.scene().snapshot->x)[0], 1 - std::pow(0.5, step), 0);
        }
    }

    void anEstimateIsMarkedAndNeverBelowBothNeighbours()
    {
        // The true residual has stalled at step 1. The reports go on falling, and a restart resets them.
        std::string trace = traceOf(9, {{0, 1}, {1, 0.5}});
        trace += encoded({"STEP", 10, bytesOf(Vector{{3.5, 0.5, 0.5, 0.5, 0.5}})}) + encoded({"DONE", 2});
        const Folder folder;
        const std::string command = "run " + folder.write("a.trace", trace);
        const QJsonObject report = runProgram(command + " --json").json();
        QCOMPARE(report["estimated_steps"].toArray(), QJsonArray({2, 3, 4, 5, 6, 7, 8, 9}));
        for (int step = 1; step <= 10; ++step) {
            CHECK_NEAR(report["residuals"][step].toDouble(), 1, 1e-14);
        }
        const std::string text = runProgram(command).output;
        CHECK_CONTAINS(text, " 9 ≈ 1.000e+00");
        CHECK_CONTAINS(text, "10   1.000e+00");
        CHECK_CONTAINS(text, "rate ≈ ");
    }

    void aTraceWithoutItsEndIsCutOff()
    {
        const Folder folder;
        const std::string text =
            runProgram("run " + folder.write("a.trace", traceOf(3, {{0, 1}, {1, 0.5}}))).output;
        CHECK_CONTAINS(text, "residual ≈ 0.1");
        CHECK_CONTAINS(text, "cut off after 3 steps");
    }

    void aLongSolveIsThinnedAndOldOnesAreForgotten()
    {
        const std::string trace = readFile(SOURCE_DIR "/tests/samples/trace-version-1.trace");
        std::string_view rest = trace;
        GuestRecord record(500);
        QVERIFY(takeGreeting(rest));
        while (const std::optional<Message> message = takeMessage(rest)) {
            record.accept(*message);
        }
        const std::vector<GuestStep>& steps = record.solves().back().steps;
        QVERIFY(!record.solves().front().opening.system && steps.front().x && steps.back().x && !steps[1].x);
        QVERIFY(std::isfinite(steps[1].residual));
    }
};

QTEST_MAIN(GuestsTest)
#include "test_guests.moc"
