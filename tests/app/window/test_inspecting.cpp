#include "tests/support/window_driver.h"

#include "app/window/sweep_window.h"
#include "solvers/platform/files.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/drag_label.h"
#include "widgets/panels/frame_slider.h"
#include "widgets/panels/notice_bar.h"

#include <QComboBox>
#include <QJsonArray>
#include <QLineEdit>
#include <QPointer>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>
#include <future>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

QPoint placeIn(const WindowDriver& driver, const std::string& view, const QPointF& data)
{
    std::ignore = driver.figure(view);
    return driver.canvas(view).viewports().at(0).toDevice(data).toPoint();
}

void clickAt(const WindowDriver& driver, const std::string& view, const QPointF& data)
{
    QTest::mouseClick(&driver.canvas(view), Qt::LeftButton, {}, placeIn(driver, view, data));
}

void moveMouse(QWidget& widget, const QPointF& to, Qt::MouseButtons buttons = {})
{
    QMouseEvent event(QEvent::MouseMove, to, widget.mapToGlobal(to), Qt::NoButton, buttons, {});
    QApplication::sendEvent(&widget, &event);
}

bool captionComesToHold(const WindowDriver& driver, const std::string& view, const QString& part)
{
    return eventually([&] { return driver.figure(view).caption.contains(part); });
}

} // namespace

class InspectingTest : public QObject {
    Q_OBJECT

private slots:
    void stagesStepForwardsAndBack()
    {
        const WindowDriver driver("problem.n=15 start=random");
        QVERIFY(driver.settles());
        driver.window().runner().seek(1);
        QVERIFY(driver.settles());
        const auto count = driver.scene().snapshot->stages.size();
        std::vector<Vector> iterates;
        for (std::size_t k = 0; k < count; ++k) {
            driver.trigger("next-stage");
            QVERIFY(driver.settles());
            iterates.push_back(driver.scene().inspection->x);
        }
        driver.trigger("next-stage");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().snapshot->iteration, 2);
        QVERIFY(!driver.scene().inspection && *driver.scene().snapshot->x == iterates.back());
        for (; !iterates.empty(); iterates.pop_back()) {
            driver.trigger("previous-stage");
            QVERIFY(driver.settles());
            QVERIFY(driver.scene().inspection->x == iterates.back());
        }

        clickAt(driver, "cycle", {1, 1});
        QVERIFY(driver.settles());
        for (const char* view : {"error", "spectrum"}) {
            QVERIFY(captionComesToHold(driver, view, "pre-smoothing on level 1"));
            QCOMPARE(driver.figure(view).charts.size(), 2U);
        }
        QVERIFY(captionComesToHold(driver, "sparsity", "49 × 49"));
    }

    void itBreaksWhereTheErrorGrows()
    {
        const WindowDriver driver("problem.n=15 method.smoother=jacobi start=random");
        driver.trigger("break");
        driver.set("method.smoother.omega", "1.9");
        QVERIFY(eventually([&] { return driver.scene().inspection != nullptr; }));
        CHECK_CONTAINS(driver.notice().toStdString(), "the error grew");
        CHECK_CONTAINS(driver.notice().toStdString(), "smoothing");
        QVERIFY(!driver.window().runner().isPlaying());
        QCOMPARE(driver.scene().history->iterations(), 1);
    }

    void aClickedEigenvalueBecomesTheStart()
    {
        const WindowDriver driver("problem.dim=1 problem.n=7 method=jacobi method.omega=1 stop.iterations=5");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        const double lambda = std::cos(3 * std::numbers::pi / 8);
        clickAt(driver, "eigenvalues", {lambda, 0});
        QVERIFY(captionComesToHold(driver, "spectrum", "The mode of λ = 0.3827"));
        QTest::mouseClick(driver.window().board().pane("error").findChild<QToolButton*>("link"),
                          Qt::LeftButton);
        QVERIFY(driver.settles());
        const std::vector<Measurement>& steps = driver.scene().history->steps;
        CHECK_NEAR(steps.at(5).error / steps.at(4).error, lambda, 1e-6);
    }

    void aClickedFrequencyBecomesTheStart()
    {
        const WindowDriver driver("problem.n=15");
        QVERIFY(driver.settles());
        clickAt(driver, "spectrum", QPointF(3, 12) * std::numbers::pi / 16);
        QVERIFY(driver.settles());
        QCOMPARE(driver.settings().integer("start.kx"), 3);
        QCOMPARE(driver.settings().integer("start.ky"), 12);
        const Markers aliases = std::get<Markers>(driver.figure("spectrum").charts[0].layers.back());
        QVERIFY(aliases.points.contains(QPointF(13, 4) * std::numbers::pi / 16));
    }

    void entriesAndGridPointsLightEachOtherUp()
    {
        const WindowDriver driver("problem.n=3 method=jacobi");
        QVERIFY(driver.settles());
        const QPoint neighbour = placeIn(driver, "error", {0.5, 0.25});
        moveMouse(driver.canvas("sparsity"), placeIn(driver, "sparsity", {2, 5}));
        QCOMPARE(driver.canvas("error").highlightedPlaces().toPolygon(),
                 QPolygon({placeIn(driver, "error", {0.5, 0.5}), neighbour}));
        moveMouse(driver.canvas("error"), neighbour);
        QCOMPARE(driver.canvas("sparsity").highlightedPlaces().size(), 4);
        QCOMPARE(driver.canvas("sparsity").highlightedPlaces().back().toPoint(),
                 placeIn(driver, "sparsity", {5, 2}));
    }

    void aStrokePaintsTheStartingError()
    {
        const WindowDriver driver("problem.n=15");
        driver.trigger("paint");
        QVERIFY(driver.settles());
        Canvas& canvas = driver.canvas("error");
        const QPoint end = placeIn(driver, "error", {0.75, 0.25});
        QTest::mousePress(&canvas, Qt::LeftButton, {}, placeIn(driver, "error", {0.25, 0.25}));
        moveMouse(canvas, end, Qt::LeftButton);
        QTest::mouseRelease(&canvas, Qt::LeftButton, {}, end);
        QVERIFY(driver.settles());
        const Vector error = driver.scene().setup->errorOf(*driver.scene().start).value();
        CHECK_NEAR(error[3 * 15 + 7], 1, 1e-12);
        CHECK_NEAR(error[11 * 15 + 7], 0, 1e-12);
    }

    void aFactorisationPlaysUpToItsBadPivot()
    {
        const Folder folder;
        const WindowDriver driver(
            folder.problem(DenseMatrix{{2, 0, 0, 1}, {0, 1, 1, 0}, {0, 1, 1, 1}, {1, 0, 1, 1}}) +
            "method=ilu");
        driver.trigger("elimination");
        QVERIFY(driver.settles());
        auto* slider = driver.window().board().pane("elimination").findChild<FrameSlider*>();
        QVERIFY(eventually([&] { return slider->isVisible(); }));
        QTest::keyClick(slider->findChild<QSlider*>(), Qt::Key_Home);
        QVERIFY(captionComesToHold(driver, "elimination", "Row 1 of 4 · pivot 2"));
        QTest::mouseClick(slider->findChild<QToolButton*>(), Qt::LeftButton);
        QVERIFY(eventually([&] { return !slider->isMoving(); }));
        QVERIFY(captionComesToHold(driver, "elimination", "Row 3 of 4 · pivot 0"));
        QVERIFY(captionComesToHold(driver, "elimination", "stops"));
    }

    void theBlameViewNamesTheSmoother()
    {
        const WindowDriver driver("problem=anisotropic problem.n=15 problem.epsilon=1e-3");
        driver.trigger("blame");
        QVERIFY(captionComesToHold(driver, "blame", "smoother"));
        QVERIFY(eventually([&] { return driver.figure("blame").charts.size() == 5; }));
    }

    void pinnedRunsStayInTheViewsAndInTheFile()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=15");
        driver.trigger("pin");
        driver.set("method.cycle", "W");
        QVERIFY(driver.settles() && eventually([&] { return driver.scene().pins.at(0) != nullptr; }));
        QCOMPARE(driver.figure("convergence").legend.back().name, "cycle V");
        QCOMPARE(driver.figure("eigenvalues").legend.at(0).name, "|λ| = 1");
        QVERIFY(std::ranges::count(driver.figure("eigenvalues").legend, "cycle V", &LegendEntry::name) == 1);
        driver.trigger("compare");
        driver.window().runner().seek(2);
        QVERIFY(captionComesToHold(driver, "compare", "step 2"));
        QCOMPARE(driver.figure("compare").charts.size(), 2U);
        QCOMPARE(driver.figure("compare").table.at(2).at(2).toInt(),
                 runFrom("problem.n=15").history().iterations());
        driver.triggerWithFile("save-as", folder.path("pins.json"));
        QVERIFY(openDocument(folder.path("pins.json")).pins == std::vector{Experiment("problem.n=15")});
    }

    void draggingANumberLeavesATrailAndIsOneEdit()
    {
        const WindowDriver driver("problem.n=7 method=gauss-seidel");
        const QList<DragLabel*> labels = driver.window().findChildren<DragLabel*>();
        DragLabel* label = *std::ranges::find(labels, "method.omega", &QWidget::accessibleName);
        QTest::mousePress(label, Qt::LeftButton, {}, {5, 5});
        for (int notch = 1; notch <= 3; ++notch) {
            QVERIFY(driver.getsEigenvalues());
            moveMouse(*label, {5.0 + 11 * notch, 5}, Qt::LeftButton);
        }
        QTest::mouseRelease(label, Qt::LeftButton);
        QVERIFY(driver.settles());
        QCOMPARE(driver.settings().number("method.omega"), 1.15);
        QCOMPARE(driver.scene().trail.size(), 3U);
        QCOMPARE(
            std::ranges::count(driver.figure("eigenvalues").legend, "earlier settings", &LegendEntry::name),
            1);
        QVERIFY(driver.window().exportSource().scene.trail.empty());
        driver.trigger("reset");
        QVERIFY(driver.settles() && driver.scene().trail.empty());
        driver.trigger("undo");
        QCOMPARE(driver.settings().number("method.omega"), 1.0);
    }

    void theReadOutIsThatOfTheNearestRunOnTheAxisShown()
    {
        const WindowDriver driver("problem.n=7 method=jacobi stop.iterations=20");
        driver.trigger("pin");
        driver.set("method", "gauss-seidel");
        QVERIFY(driver.settles());
        QVERIFY(eventually([&] { return driver.figure("convergence").legend.size() == 2; }));
        const double left =
            runFrom("problem.n=7 method=jacobi stop.iterations=20").history().relativeResidual(20);
        const Chart& chart = driver.figure("convergence").charts.at(0);
        const QString text =
            chart.readOut({{chart.x.range, chart.y.range}, {0, 0, 400, 400}}, {20, std::log10(left)});
        QVERIFY2(text.startsWith("jacobi") && text.contains("residual " + numberText(left)),
                 qPrintable(text));
    }

    void aSweepSaysWhenItsExperimentIsNoLongerTheOneShown()
    {
        const WindowDriver driver("problem.n=7 method=gauss-seidel");
        driver.trigger("sweep");
        const auto isOutdated = [&] {
            return std::ranges::any_of(
                driver.child<SweepWindow>().findChildren<NoticeBar*>(),
                [](const NoticeBar* bar) { return bar->text().contains("has changed"); });
        };
        driver.set("method.omega", "1.5");
        QVERIFY(!isOutdated());
        driver.set("problem.n", "5");
        QVERIFY(isOutdated());
    }

    void aFileThatIsRewrittenIsReadAgainForAllRuns()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(trussOf(3, 2)) + "method=ilu krylov=gmres");
        driver.trigger("pin");
        QVERIFY(driver.settles());
        QVERIFY(eventually([&] { return driver.scene().pins.at(0) != nullptr; }));
        const std::string rewritten = folder.problem(trussOf(9, 3)) + "method=ilu krylov=gmres";
        driver.set("method.level", "1");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().setup->matrix().size(), 54);
        QVERIFY(driver.notice().contains("read again"));
        const int steps = runFrom(rewritten).history().iterations();
        QVERIFY(eventually([&] {
            return driver.scene().pins.at(0) && driver.scene().pins[0]->history.iterations() == steps;
        }));
    }

    void aClickOnTheBestPointOfASweepOpensItsRun()
    {
        const WindowDriver driver("problem.n=7 method=gauss-seidel");
        driver.trigger("sweep");
        const auto& sweep = driver.child<SweepWindow>();
        QCOMPARE(driver.child<QComboBox>("first-key").currentText(), "method.omega");
        QVERIFY(eventually([&] { return !sweep.isBusy(); }));
        auto* plot = sweep.findChild<Canvas*>();
        plot->finishPainting();
        const SweepResult::Point best = sweep.outcome().best.value();
        QTest::mouseClick(plot, Qt::LeftButton, {},
                          plot->viewports().at(0).toDevice({best.at[0], best.value}).toPoint());
        CHECK_NEAR(driver.settings().number("method.omega"), 2 / (1 + std::sin(std::numbers::pi / 8)), 1e-4);
    }

    void aSweepOffersOnlySettingsThatActAndClosesWithTheWindow()
    {
        const WindowDriver driver("problem.n=7 method.smoother=jacobi");
        driver.trigger("sweep");
        const auto& keys = driver.child<QComboBox>("first-key");
        QCOMPARE(keys.currentText(), "method.smoother.omega");
        QCOMPARE(keys.findText("method.reduction"), -1);
        const QPointer<SweepWindow> sweep = &driver.child<SweepWindow>();
        driver.trigger("quit");
        QVERIFY(sweep.isNull() || !sweep->isVisible());
    }

    void aSweepIsWrittenInTheBackgroundAndItsWindowWaits()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=7 method=gauss-seidel");
        driver.trigger("sweep");
        const QPointer<SweepWindow> sweep = &driver.child<SweepWindow>();
        QVERIFY(eventually([&] { return !sweep->isBusy(); }));
        std::promise<void> release;
        sweep->writer().writeFile("first", [held = release.get_future().share()] { held.wait(); });
        driver.withFile(folder.path("sweep.csv"), [&] { driver.child<QPushButton>("export-sweep").click(); });
        QVERIFY(!sweep->close() && !QFile::exists(QString::fromStdString(folder.path("sweep.csv"))));
        release.set_value();
        QVERIFY(eventually([&] { return sweep.isNull(); }));
        CHECK_CONTAINS(readFile(folder.path("sweep.csv")), "method.omega");
    }

    void theCommandLineSweepsAndExportsAStage()
    {
        const Folder folder;
        const Outcome sweep = runProgram(
            "sweep method=jacobi --vary method.omega=0.5:1:5 --measure smoothing --json --export " +
            folder.path("a.svg") + " --export " + folder.path("a.csv"));
        QCOMPARE(sweep.errors, "");
        CHECK_NEAR(sweep.json()["best"].toObject()["value"].toDouble(), 0.6, 1e-4);
        CHECK_CONTAINS(readFile(folder.path("a.csv")), "\n0.5,0.75\n");
        CHECK_CONTAINS(readFile(folder.path("a.svg")), "method.omega");
        QCOMPARE(runProgram("sweep").exitCode, 2);

        QCOMPARE(runProgram("run --step 1 --stage 2 --export error=" + folder.path("b.svg")).errors, "");
        CHECK_CONTAINS(readFile(folder.path("b.svg")), "step 2 · restricting from level 0");
        QCOMPARE(runProgram("run method=jacobi --stage 2 --export error=" + folder.path("c.svg")).exitCode,
                 2);
    }
};

QTEST_MAIN(InspectingTest)
#include "test_inspecting.moc"
