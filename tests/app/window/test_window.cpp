#include "tests/support/window_driver.h"

#include "solvers/platform/files.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notes_button.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/status_label.h"

#include <QApplication>
#include <QClipboard>
#include <QDir>
#include <QInputDialog>
#include <QJsonArray>
#include <QLabel>
#include <QSignalSpy>
#include <QSlider>
#include <QToolButton>

#include <semaphore>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

void turnWheel(QWidget& widget, const QPointF& at, int notches)
{
    QWheelEvent event(at, widget.mapToGlobal(at), {}, {0, 120 * notches}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&widget, &event);
}

void dragBy(QWidget& widget, const QPoint& by)
{
    const QPoint from = widget.rect().center();
    QTest::mousePress(&widget, Qt::LeftButton, {}, from);
    QMouseEvent move(QEvent::MouseMove, from + by, widget.mapToGlobal(from + by), Qt::NoButton,
                     Qt::LeftButton, {});
    QApplication::sendEvent(&widget, &move);
    QTest::mouseRelease(&widget, Qt::LeftButton, {}, from + by);
}

NoticeBar* recoveryOfferIn(const MainWindow& window)
{
    const QList<NoticeBar*> bars = window.findChildren<NoticeBar*>();
    const auto found = std::ranges::find_if(
        bars, [](const NoticeBar* bar) { return bar->text().contains("unsaved experiment"); });
    return found == bars.end() ? nullptr : *found;
}

const std::string storedSamples = SOURCE_DIR "/tests/samples/matrices/";

} // namespace

class WindowTest : public QObject {
    Q_OBJECT

private slots:
    void itOpensRunningAndFillsEveryView()
    {
        const WindowDriver driver("problem.n=15");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QVERIFY(*driver.scene().snapshot->x == runFrom("problem.n=15").solution());
        CHECK_CONTAINS(driver.child<QLabel>("summary").text().toStdString(), "converged");
        for (const std::string& view : standardViewNames()) {
            QVERIFY(!driver.figure(view).charts.empty());
        }
    }

    void anEditRerunsAndCanBeUndone()
    {
        const WindowDriver driver("problem.n=15");
        driver.set("method", "jacobi");
        driver.set("method.omega", "0.5");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().setup->solverTitle(), "Jacobi (ω = 0.5)");
        driver.trigger("undo");
        driver.trigger("undo");
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().setup->experiment == Experiment("problem.n=15"));
        QVERIFY(driver.window().findChild<QWidget*>("method.omega") == nullptr);
        driver.trigger("redo");
        QCOMPARE(driver.settings().text("method"), "jacobi");
    }

    void aBadValueIsExplainedAndChangesNothing()
    {
        const WindowDriver driver("problem.n=15");
        driver.set("problem.n", "-3");
        CHECK_CONTAINS(driver.notice().toStdString(), "out of range");
        QCOMPARE(driver.settings().integer("problem.n"), 15);
        driver.set("problem.n", "9000000");
        QVERIFY(driver.settles());
        CHECK_CONTAINS(driver.notice().toStdString(), "memory");
        QVERIFY(driver.figure("error").charts.empty());
    }

    void aFailedRunSaysWhy()
    {
        const WindowDriver driver("problem.n=7 method=jacobi method.omega=2");
        QVERIFY(driver.settles());
        // A diagnosis that was begun during the run may come first.
        const auto& doctor = driver.child<DoctorPanel>();
        QVERIFY(eventually([&] {
            return doctor.isVisible() &&
                   doctor.diagnoses().back().finding.message.starts_with("The residual grew");
        }));
    }

    void theNotesCloseByKeyAndByAClickBesideThem()
    {
        const WindowDriver driver("problem.n=15 problem.boundary=neumann");
        auto& button = driver.child<NotesButton>();
        QVERIFY(eventually([&] { return button.isVisible(); }));
        for (const bool byKey : {true, false}) {
            button.click();
            QWidget* popup = QApplication::activePopupWidget();
            QVERIFY(popup != nullptr);
            byKey ? QTest::keyClick(popup, Qt::Key_Escape)
                  : QTest::mousePress(popup, Qt::LeftButton, {}, {-20, -20});
            QVERIFY(eventually([] { return QApplication::activePopupWidget() == nullptr; }));
        }
    }

    void steppingScrubbingAndResetting()
    {
        const WindowDriver driver("problem.n=15 method=jacobi krylov=cg", true);
        driver.trigger("reset");
        for (int click = 0; click < 5; ++click) {
            driver.trigger("step");
        }
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().snapshot->iteration, 5);
        driver.child<QSlider>("timeline").setValue(3);
        driver.trigger("back");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->iterations(), 5);
        QVERIFY(*driver.scene().snapshot->x ==
                runFrom("problem.n=15 method=jacobi krylov=cg stop.iterations=2").solution());
        driver.trigger("reset");
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->iterations(), 0);
        driver.child<QSlider>("speed").setValue(100);
        driver.trigger("run");
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().isAtEnd());
    }

    void aPacedCycleShowsItsStages()
    {
        const WindowDriver driver("problem.n=7", true);
        QVERIFY(eventually([&] { return driver.scene().stage.has_value(); }));
        CHECK_CONTAINS(driver.figure("cycle").caption.toStdString(), " level ");
    }

    void everyViewZoomsPansReadsOutAndResets()
    {
        const WindowDriver driver("problem.n=15");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        for (const std::string& view : standardViewNames()) {
            Canvas& canvas = driver.canvas(view);
            const auto viewport = [&] {
                return driver.figure(view).charts.empty() ? Viewport() : canvas.viewports().at(0);
            };
            const Viewport whole = viewport();
            QVERIFY2(!canvas.readOutAt(whole.frame.center()).isEmpty(), view.c_str());
            turnWheel(canvas, whole.frame.center(), 3);
            const Range zoomed = viewport().window.x;
            QVERIFY(zoomed.span() < whole.window.x.span() / 2);
            CHECK_NEAR(zoomed.at(0.5), whole.window.x.at(0.5), 1e-9);
            dragBy(canvas, {40, 0});
            QVERIFY(viewport().window.x.low < zoomed.low);
            QTest::mouseDClick(&canvas, Qt::LeftButton);
            QVERIFY(viewport().window == whole.window);
        }
    }

    void aSlowPictureHoldsUpNothingAndTheNewestFigureFollows()
    {
        std::binary_semaphore mayFinish(0);
        int number = 1;
        Canvas canvas;
        canvas.setSource([&] {
            const auto detail = [&, own = number](const Viewport&) {
                if (own == 2) {
                    mayFinish.acquire();
                }
                return own == 4 ? throw std::runtime_error("no ink") : Layers();
            };
            const auto readOut = [own = number](const Viewport&, const QPointF&) {
                return QString::number(own);
            };
            return Figure{.charts = {{.detail = detail, .readOut = readOut}}};
        });
        canvas.show();
        const auto shown = [&] { return canvas.readOutAt(canvas.rect().center()); };
        QVERIFY(eventually([&] { return shown() == "1"; }));
        canvas.finishPainting();

        QSignalSpy began(&canvas, &Canvas::paintingBegan);
        number = 2;
        canvas.invalidate();
        const bool hasBegun = began.wait();
        number = 3;
        canvas.invalidate();
        canvas.repaint();
        const QString meanwhile = shown();
        mayFinish.release();
        QVERIFY(hasBegun);
        QCOMPARE(meanwhile, "1");
        QVERIFY(eventually([&] { return shown() == "3"; }));

        number = 4;
        canvas.invalidate();
        canvas.finishPainting();
        QCOMPARE(canvas.accessibleDescription(), "This view cannot be drawn: no ink");
    }

    void allTextHasTheFontOfTheTheme()
    {
        const WindowDriver driver("problem.n=7");
        for (const int size : {Theme().fontSize, 20, Theme().fontSize}) {
            if (size != driver.window().theme().fontSize) {
                driver.window().setTheme({.fontSize = size});
            }
            for (const QLabel* label : driver.window().findChildren<QLabel*>()) {
                label->ensurePolished();
                QVERIFY2(label->font().families().contains("Inter") &&
                             std::abs(label->font().pixelSize() - size) <= 1,
                         qPrintable(label->text() + ": " + label->font().toString()));
            }
        }
    }

    void aNarrowStatusLineKeepsTheOutcome()
    {
        StatusLabel label;
        label.setText("a problem with a long name · a solver with a longer one · converged in 5 steps");
        label.resize(label.fontMetrics().horizontalAdvance("one · converged in 5 steps") + 30, 22);
        QCOMPARE(label.shownText(), "… · converged in 5 steps");
        label.resize(2000, 22);
        QCOMPARE(label.shownText(), label.text());
    }

    void theSurfaceTurns()
    {
        const WindowDriver driver("problem.n=15 start=mix stop.iterations=0");
        QVERIFY(driver.settles());
        driver.chooseOption("view.error.style=surface");
        QVERIFY(driver.figure("error").solid);
        const QImage before = driver.canvas("error").grab().toImage();
        dragBy(driver.canvas("error"), {60, 0});
        QCOMPARE(driver.canvas("error").framing().camera.azimuth, Camera().azimuth - 30);
        driver.canvas("error").finishPainting();
        QVERIFY(driver.canvas("error").grab().toImage() != before);
    }

    void theFullSpectrumIsOneClickAway()
    {
        const WindowDriver driver("problem.n=47");
        QVERIFY(driver.getsEigenvalues());
        CHECK_CONTAINS(driver.figure("eigenvalues").caption.toStdString(), "outer");
        QTest::mouseClick(driver.window().board().pane("eigenvalues").findChild<QToolButton*>("link"),
                          Qt::LeftButton);
        QVERIFY(driver.getsEigenvalues());
        CHECK_CONTAINS(driver.figure("eigenvalues").caption.toStdString(), "all 529");
    }

    void savingAndOpeningKeepTheExperimentAndItsViews()
    {
        const Folder folder;
        const WindowDriver driver("problem=jumps problem.n=9");
        QVERIFY(driver.settles());
        driver.chooseOption("view.spectrum.basis=full");
        const Document saved = driver.window().session().document();
        driver.triggerWithFile("save-as", folder.path("mine"));
        QVERIFY(!driver.window().isWindowModified());
        driver.set("problem", "poisson");
        QVERIFY(driver.window().isWindowModified());
        driver.triggerWithFile("open", folder.path("mine.json"));
        QVERIFY(driver.settles());
        QVERIFY(driver.window().session().document() == saved);
        QCOMPARE(Session::recentFiles().value(0).toStdString(), folder.path("mine.json"));
    }

    void aMatrixOpensAndABadFileLeavesAllAsItWas()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=9");
        driver.triggerWithFile(
            "open",
            folder.write("bad.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 <b>\n"));
        QVERIFY(driver.settles());
        CHECK_CONTAINS(driver.notice().toStdString(), "bad.mtx, line 3");
        QCOMPARE(driver.scene().setup->matrix().size(), 81);

        std::ignore = folder.problem(randomDominantMatrix(20, 0.2, 1));
        driver.triggerWithFile("open", folder.path("a.mtx"));
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Converged);
        QCOMPARE(driver.figure("spectrum").charts.at(0).x.title, "graph frequency");
        QVERIFY(driver.window().session().path().isEmpty());
    }

    void exportAndCopy()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=9");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QSignalSpy finished(&driver.window().exporter(), &Exporter::finished);
        driver.triggerWithFile("export-convergence", folder.path("steps.csv"));
        driver.trigger("copy-board");
        QVERIFY(eventually([&] { return finished.size() == 2; }));
        QVERIFY(readFile(folder.path("steps.csv")).starts_with("iteration,residual,error,work,seconds\n"));
        QVERIFY(QApplication::clipboard()->image().width() > 2000);
        driver.trigger("copy-command");
        QCOMPARE(QApplication::clipboard()->text(), "solverscope run problem.n=9");
    }

    void theLayoutAndUnsavedWorkAreRemembered()
    {
        WindowDriver driver("problem.n=9");
        driver.trigger("enlarge-sparsity");
        QVERIFY(driver.canvas("sparsity").isVisible() && !driver.canvas("error").isVisible());
        driver.trigger("show-cycle");
        driver.trigger("dark");
        driver.set("problem.n", "11");
        driver.reopen();
        QVERIFY(driver.canvas("error").isVisible() && !driver.canvas("cycle").isVisible());
        QVERIFY(driver.window().theme().isDark);
        QCOMPARE(openDocument(Session::lastExperimentFile().toStdString())
                     .experiment.settings()
                     .integer("problem.n"),
                 11);
    }

    void anUnsavedExperimentIsOfferedBackAfterAKill()
    {
        WindowDriver driver("problem.n=7");
        QSignalSpy kept(&driver.window().recovery(), &Recovery::kept);
        driver.set("method", "ilut");
        const Document unsaved = driver.window().session().document();
        QVERIFY(kept.wait(60'000));
        const QDir folder(QFileInfo(Session::lastExperimentFile()).dir().filePath("recovery"));
        const QString copy = folder.entryInfoList({"*.json"}).value(0).filePath();
        QVERIFY(recoveryOfferIn(MainWindow({})) == nullptr); // Its window is still alive.

        // What a killed process leaves: the copy, and a lock that nobody holds.
        QVERIFY(QFile::copy(copy, folder.filePath("killed.json")));
        driver.reopen();
        QVERIFY(!QFile::exists(copy));
        const NoticeBar* offer = recoveryOfferIn(driver.window());
        QVERIFY(offer != nullptr);
        const auto buttons = offer->findChildren<QToolButton*>();
        (*std::ranges::find(buttons, "Restore it", &QToolButton::text))->click();
        QVERIFY(driver.window().session().document() == unsaved && driver.window().session().isModified());
        QVERIFY(eventually([&] { return !folder.exists("killed.json"); }));
        driver.reopen();
        QVERIFY(recoveryOfferIn(driver.window()) == nullptr);
    }

    void theWindowAsksWhichMatrix()
    {
        const WindowDriver driver("problem.n=7");
        driver.window().open(QString::fromStdString(storedSamples + "two.mat"));
        QVERIFY(eventually([&] { return driver.window().findChild<QInputDialog*>() != nullptr; }));
        QCOMPARE(driver.settings().text("problem"), "poisson");
        driver.child<QInputDialog>().setTextValue("M");
        driver.child<QInputDialog>().accept();
        QVERIFY(eventually([&] { return driver.settings().has("problem.variable"); }) && driver.settles());
        QCOMPARE(driver.scene().setup->matrix().nonZeros(), 4);
    }
};

QTEST_MAIN(WindowTest)
#include "test_window.moc"
