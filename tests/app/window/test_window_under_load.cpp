#include "tests/support/window_driver.h"

#include "widgets/panels/activity_bar.h"

#include <QApplication>
#include <QToolButton>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

void clickCancel(const WindowDriver& driver)
{
    QTest::mouseClick(driver.child<ActivityBar>().findChild<QToolButton*>(), Qt::LeftButton);
}

const std::string endlessMillion = "problem.n=1023 method=jacobi stop.iterations=1000000";

} // namespace

class WindowUnderLoadTest : public QObject {
    Q_OBJECT

private slots:
    void theWindowAnswersDuringASolveWithAMillionUnknowns()
    {
        // The solve would take hours, so whatever works here works while it runs.
        const WindowDriver driver(endlessMillion);
        QVERIFY(
            eventually([&] { return driver.scene().snapshot && driver.scene().snapshot->iteration > 20; }));
        for (const std::string& view : standardViewNames()) {
            QVERIFY(!driver.figure(view).charts.empty());
        }
        QTest::keyClick(&driver.canvas("sparsity"), Qt::Key_Plus);
        QVERIFY(driver.canvas("sparsity").framing() != Framing());
        QVERIFY(eventually([&] { return driver.child<ActivityBar>().isVisible(); }));
        clickCancel(driver);
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Running);

        driver.window().runner().seek(19);
        QVERIFY(driver.settles());
        QVERIFY(*driver.scene().snapshot->x == runFrom(endlessMillion + " stop.iterations=19").solution());
    }

    void aSlowSetUpCanBeCancelledAndReplaced()
    {
        const WindowDriver driver("problem.n=1023 method=ilu method.level=200");
        QVERIFY(eventually([&] { return driver.child<ActivityBar>().isVisible(); }));
        clickCancel(driver);
        CHECK_CONTAINS(driver.figure("error").message.toStdString(), "Cancelled");
        driver.set("problem.n", "7");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Converged);
    }

    void quickChangesNeverShowAResultOfOldSettings()
    {
        const WindowDriver driver("");
        int stale = 0;
        const auto check = [&] {
            const Scene& scene = driver.scene();
            const bool isOld =
                scene.setup && scene.setup->experiment != driver.window().session().document().experiment;
            const bool hasOthers = scene.eigenvalues && scene.eigenvalues->isComplete() &&
                                   std::ssize(scene.eigenvalues->values) != scene.setup->matrix().size();
            stale += isOld || hasOthers ? 1 : 0;
        };
        connect(&driver.window().runner(), &Runner::sceneReplaced, this, check);
        connect(&driver.window().runner(), &Runner::sceneChanged, this, check);

        const std::map<QString, QStringList> choices = {{"problem", {"poisson", "anisotropic", "jumps"}},
                                                        {"problem.n", {"5", "12", "31", "90", "255"}},
                                                        {"method", {"jacobi", "ilu", "multigrid", "direct"}},
                                                        {"krylov", {"none", "cg", "gmres"}}};
        std::mt19937 generator(1);
        for (int change = 0; change < 150; ++change) {
            const auto& [key, values] =
                *std::next(choices.begin(), static_cast<int>(generator() % choices.size()));
            driver.set(key, values[static_cast<int>(generator() % values.size())]);
            check();
            if (generator() % 3 == 0) {
                QVERIFY(eventually([&] { return driver.scene().snapshot != nullptr; }));
            }
            QApplication::processEvents();
        }
        driver.set("problem", "poisson");
        driver.set("method", "jacobi");
        driver.set("problem.n", "7");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QCOMPARE(stale, 0);
        CHECK_NEAR(driver.scene().eigenvalues->radius, std::cos(std::acos(-1.0) / 8), 1e-12);
        CHECK_CONTAINS(driver.figure("sparsity").caption.toStdString(), "49 × 49");
    }

    void closingInMidWorkEndsEveryThread_data()
    {
        QTest::addColumn<QString>("words");
        QTest::addColumn<bool>("waitsForSetUp");
        QTest::newRow("set-up") << "problem.n=1023 method=ilu method.level=200" << false;
        QTest::newRow("solve and outer eigenvalues") << QString::fromStdString(endlessMillion) << true;
        QTest::newRow("all eigenvalues") << "problem.n=35 method=gauss-seidel" << true;
    }

    void closingInMidWorkEndsEveryThread()
    {
        QFETCH(const QString, words);
        QFETCH(const bool, waitsForSetUp);
        {
            const WindowDriver driver(words.toStdString());
            QVERIFY(eventually([&] { return !waitsForSetUp || driver.scene().snapshot; }));
            QVERIFY(driver.window().close());
        }
        QApplication::processEvents();
        QVERIFY(!Worker::anyIsBusy());
    }
};

QTEST_MAIN(WindowUnderLoadTest)
#include "test_window_under_load.moc"
