#include "tests/support/window_driver.h"

#include "app/cli/commands.h"
#include "solvers/platform/files.h"
#include "widgets/panels/notice_bar.h"

#include <QAccessible>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QProcess>
#include <QRegularExpression>
#include <QSignalSpy>
#include <QToolBar>
#include <QToolButton>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

QString standardOutputOf(const QString& program, const QStringList& arguments, const QString& folder = {})
{
    QProcess process;
    process.setWorkingDirectory(folder);
    process.start(program, arguments);
    return process.waitForFinished(300'000) && process.exitCode() == 0
               ? process.readAllStandardOutput()
               : "failed: " + process.readAllStandardError();
}

/// The controls of a window that have no name for a screen reader, or that neither Tab nor a menu reaches.
QStringList inaccessibleControlsOf(const QWidget& window)
{
    QStringList faults;
    for (QWidget* widget : window.findChildren<QWidget*>()) {
        const bool isControl = widget->focusPolicy() != Qt::NoFocus || widget->inherits("QAbstractButton");
        const QWidget* parent = widget->parentWidget();
        const bool isPart = widget->focusProxy() != nullptr || parent->focusPolicy() != Qt::NoFocus ||
                            parent->inherits("QTabWidget");
        if (!isControl || !widget->isVisibleTo(&window) || widget->window() != &window ||
            (isPart && !widget->inherits("QTabBar")) || widget->inherits("QLabel")) {
            continue;
        }
        const QString what = widget->metaObject()->className() + (" " + widget->objectName());
        if (widget->accessibleName().isEmpty() &&
            QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty()) {
            faults << what + " has no name";
        }
        if ((widget->focusPolicy() & Qt::TabFocus) == 0 && !parent->inherits("QToolBar")) {
            faults << what + " cannot be reached";
        }
    }
    return faults;
}

NoticeBar* recoveryOfferIn(const MainWindow& window)
{
    const QList<NoticeBar*> bars = window.findChildren<NoticeBar*>();
    const auto found = std::ranges::find_if(
        bars, [](const NoticeBar* bar) { return bar->text().contains("unsaved experiment"); });
    return found == bars.end() ? nullptr : *found;
}

} // namespace

class ReleaseTest : public QObject {
    Q_OBJECT

private slots:
    void theInstalledProgramRunsOnItsOwn()
    {
        const QTemporaryDir prefix;
        QVERIFY(!standardOutputOf(CMAKE_PROGRAM, {"--install", BUILD_DIR, "--prefix", prefix.path()})
                     .startsWith("failed"));
        for (const char* file :
             {"applications/solverscope.desktop", "icons/hicolor/scalable/apps/solverscope.svg",
              "man/man1/solverscope.1.gz", "doc/solverscope/docs/lessons.md"}) {
            QVERIFY2(QFile::exists(prefix.filePath(QString("share/") + file)), file);
        }
        const QString program = prefix.filePath("bin/solverscope");
        QVERIFY(
            standardOutputOf(program, {"lesson", "aliasing", "--check"}, prefix.path()).contains("holds"));
        QVERIFY(standardOutputOf(program, {"study"}, prefix.path()).contains("hemker"));

        const auto completionOf = [&](const QString& line) {
            const QString script = R"(PATH=$PWD/bin:$PATH; . share/bash-completion/completions/solverscope
                COMP_LINE=$1; COMP_POINT=${#1}; COMP_WORDBREAKS='='; _solverscope; echo -n "${COMPREPLY[*]}")";
            return standardOutputOf("bash", {"-c", script, "bash", "solverscope " + line}, prefix.path());
        };
        QCOMPARE(completionOf("less"), "lesson");
        QCOMPARE(completionOf("run problem=an"), "anisotropic");
        QCOMPARE(completionOf("run problem=anisotropic problem.e"), "problem.epsilon=");
        QCOMPARE(completionOf("run --an"), "--animate");
        QCOMPARE(completionOf("lesson kr"), "krylov");
        QCOMPARE(completionOf("info bi"), "bin");
    }

    void theHelpTheManPageAndCompletionNameEveryOption()
    {
        const std::string page =
            QString::fromStdString(runProgram("--man").output).remove('\\').toStdString();
        for (const Command& command : allCommands()) {
            CHECK_CONTAINS(page, ".SS solverscope " + command.name);
            const std::string help = runProgram(command.name + " --help").output;
            const std::string offered = completionsOf({command.name, "--"});
            for (const CommandOption& option : command.options) {
                CHECK_CONTAINS(page, "fB" + option.declared.name);
                CHECK_CONTAINS(help, option.declared.help);
                CHECK_CONTAINS(offered, option.declared.name + "\n");
            }
        }
    }

    void everyControlHasANameAndCanBeReached()
    {
        const WindowDriver driver("problem.n=7 method=jacobi method.omega=1.5");
        QVERIFY(driver.settles());
        for (const char* action :
             {"show-elimination", "lesson-fill", "figure", "add-step", "sweep", "suggest", "study-fourier"}) {
            driver.trigger(action);
            QVERIFY(driver.settles());
            QStringList faults = inaccessibleControlsOf(driver.window());
            for (QDialog* dialog : driver.window().findChildren<QDialog*>()) {
                faults << inaccessibleControlsOf(*dialog);
                dialog->close();
            }
            QVERIFY2(faults.empty(), qPrintable(action + (": " + faults.join(", "))));
        }
        QDialog careless;
        (new QComboBox(&careless))->setFocusPolicy(Qt::ClickFocus);
        QCOMPARE(inaccessibleControlsOf(careless).size(), 2);
    }

    void theKeyboardPointsAndClicks()
    {
        const WindowDriver driver("problem.n=7 method=jacobi");
        QVERIFY(driver.settles() && driver.getsEigenvalues() && !driver.figure("eigenvalues").charts.empty());
        Canvas* canvas = &driver.canvas("eigenvalues");
        QTest::keyClick(canvas, Qt::Key_Right, Qt::ControlModifier | Qt::ShiftModifier);
        QVERIFY2(canvas->accessibleDescription().contains("eigenvalue"),
                 qPrintable(canvas->accessibleDescription()));
        QTest::keyClick(canvas, Qt::Key_Return);
        QVERIFY(eventually([&] { return driver.scene().mode != nullptr; }));
        CHECK_NEAR(std::abs(driver.scene().mode->eigenvalue), 0, 1e-6);
    }

    void spacePressesAButtonThatTabHasReached()
    {
        const WindowDriver driver("problem.n=7");
        QVERIFY(driver.settles());
        QApplication::setActiveWindow(&driver.window()); // Whatever other tests do on the same display.
        const auto buttons = driver.window().board().pane("cycle").findChildren<QToolButton*>();
        QToolButton* enlarge = *std::ranges::find(buttons, "Enlarge or restore", &QWidget::accessibleName);
        enlarge->setFocus(Qt::TabFocusReason);
        QTest::keyClick(enlarge, Qt::Key_Space);
        QCOMPARE(driver.window().board().enlarged(), "cycle");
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
};

QTEST_MAIN(ReleaseTest)
#include "test_release.moc"
