#include "tests/support/jacobi_guest.h"
#include "tests/support/window_driver.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// One of the things that a user can do, without waiting for what came before.
void actAtRandom(const WindowDriver& driver, const Folder& folder, std::minstd_rand& random)
{
    const auto oneOf = [&](const auto& choices) {
        return *(std::begin(choices) + random() % std::size(choices));
    };
    static const std::array settings = {"problem=poisson problem.n=7",
                                        "problem=poisson problem.dim=1 problem.n=9",
                                        "problem=poisson problem.dim=3 problem.n=3",
                                        "problem=coupled problem.n=5",
                                        "problem=lshape problem.n=3",
                                        "problem=iga problem.refine=2",
                                        "problem=custom problem.n=6 problem.reaction=-90",
                                        "method=multigrid",
                                        "method=amg",
                                        "method=ilum",
                                        "method=ilu",
                                        "method=ic",
                                        "method=jacobi method.omega=1.9",
                                        "krylov=cg",
                                        "krylov=gmres",
                                        "krylov=none",
                                        "start=random",
                                        "start=eigenvector",
                                        "prepare.matching=true",
                                        "prepare.matching=false"};
    static const std::array actions = {"run",        "step",           "back",    "reset",      "next-stage",
                                       "next-stage", "previous-stage", "break",   "pin",        "paint",
                                       "undo",       "redo",           "restore", "copy-petsc", "lesson-fill",
                                       "next-step",  "previous-step"};
    MainWindow& window = driver.window();
    const std::string view = oneOf(viewNames());
    Canvas& canvas = driver.canvas(view);
    switch (random() % 8) {
    case 0:
        window.session().edit(parseAssignments(oneOf(settings)));
        break;
    case 1:
        window.board().enlarge(view);
        break;
    case 2:
        window.runner().cancel();
        break;
    case 3:
        window.exporter().write({view, folder.path(oneOf(std::array{"view.svg", "view.png", "view.csv"}))});
        break;
    case 4:
        canvas.finishPainting();
        QTest::mouseClick(&canvas, Qt::LeftButton, {},
                          canvas.rect().center() + QPoint(static_cast<int>(random() % 60), 0));
        break;
    default:
        driver.trigger(oneOf(actions));
    }
}

} // namespace

class StressTest : public QObject {
    Q_OBJECT

private slots:
    void anyOrderOfActionsLeavesAWindowThatWorks()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=7 stop.iterations=30");
        std::minstd_rand random(1);
        for (int k = 0; k < 600; ++k) {
            actAtRandom(driver, folder, random);
            // Now and then the work may finish, so that later actions meet every state.
            QVERIFY(k % 3 != 0 || driver.settles());
        }
        driver.window().tutor().leave();
        const Experiment last("problem.n=9 method=amg");
        driver.window().session().openExample({last});
        QVERIFY(driver.settles());
        driver.window().runner().seek(3);
        QVERIFY(driver.settles() && eventually([&] { return !driver.window().exporter().isBusy(); }));
        QVERIFY(*driver.scene().snapshot->x == solve(last.with("stop.iterations=3")).solution());
    }

    void aGuestSurvivesAnyOrderOfActions()
    {
        const Folder folder;
        std::minstd_rand random(2);
        for (const int lastStep : {JacobiGuest::stepsOfSolve + 1, 5, JacobiGuest::stepsOfSolve + 1}) {
            const JacobiGuest guest(lastStep);
            const WindowDriver driver(ownSteps);
            for (int k = 0; k < 80; ++k) {
                if (k % 8 == 0) {
                    driver.window().tutor().leave();
                    driver.window().session().openExample(
                        {Experiment(k % 16 == 0 ? ownSteps : "problem=guest method=guest krylov=cg")});
                }
                actAtRandom(driver, folder, random);
                QVERIFY(k % 3 != 0 || driver.settles());
            }
            driver.window().tutor().leave();
            driver.window().session().openExample({Experiment("problem=guest method=direct")});
            driver.window().runner().seek(1);
            QVERIFY(driver.settles() && eventually([&] { return !driver.window().exporter().isBusy(); }));
            CHECK_NEAR(*driver.scene().snapshot->x, runFrom("problem.n=7 method=direct").solution(), 1e-12);
        }
    }
};

QTEST_MAIN(StressTest)
#include "test_stress.moc"
