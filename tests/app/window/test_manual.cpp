#include "tests/support/window_driver.h"

#include "app/window/manual_window.h"

#include <QDir>
#include <QProcess>
#include <QRegularExpression>
#include <QTextBrowser>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

QString pageText(const QString& name)
{
    QFile file(SOURCE_DIR "/docs/" + name);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

QString markedIn(const ManualWindow& manual)
{
    return manual.findChild<QTextBrowser*>()->textCursor().selectedText();
}

Outcome runInShell(const QString& script, const Folder& folder)
{
    QProcess shell;
    shell.setWorkingDirectory(QString::fromStdString(folder.path("")));
    shell.start("bash", {"-c", "solverscope() { '" PROGRAM "' \"$@\"; }\n" + script});
    shell.waitForFinished(300'000);
    return {shell.exitStatus() == QProcess::NormalExit ? shell.exitCode() : -1,
            shell.readAllStandardOutput().toStdString(), shell.readAllStandardError().toStdString()};
}

} // namespace

class ManualTest : public QObject {
    Q_OBJECT

private slots:
    void helpOpensAtTheViewOrSettingWithTheFocus()
    {
        const WindowDriver driver("method.smoother=jacobi");
        QCursor::setPos(driver.window().mapToGlobal(QPoint(3, 3)));
        driver.canvas("spectrum").setFocus();
        driver.trigger("guide");
        QCOMPARE(markedIn(driver.child<ManualWindow>()), "Error spectrum");
        driver.child<QWidget>("method.smoother.omega").setFocus();
        driver.trigger("guide");
        QCOMPARE(markedIn(driver.child<ManualWindow>()), "method.omega");
    }

    void everyViewAndSettingHasItsPlace()
    {
        ManualWindow manual(nullptr);
        for (const std::string& view : viewNames()) {
            manual.showView(view);
            QVERIFY2(!markedIn(manual).isEmpty(), view.c_str());
        }
        for (const char* words :
             {"", "problem=stokes", "problem=helmholtz", "problem=iga start=random", "problem=elasticity"}) {
            const Experiment experiment(words);
            for (const Field& field : experiment.fields()) {
                manual.showSetting(experiment, field.key);
                QVERIFY2(!markedIn(manual).isEmpty(), field.key.c_str());
            }
        }
    }

    void everyLinkLeadsToItsHeading()
    {
        ManualWindow manual(nullptr);
        const QRegularExpression link(R"(\]\(([\w-]+\.md)?(#[^)]+)?\))");
        for (const QString& page : QDir(SOURCE_DIR "/docs").entryList({"*.md"})) {
            for (const QRegularExpressionMatch& match : link.globalMatch(pageText(page))) {
                const QString target = match.hasCaptured(1) ? match.captured(1) : page;
                manual.showPage(target + match.captured(2));
                QVERIFY2(!pageText(target).isEmpty() && markedIn(manual).isEmpty() != match.hasCaptured(2),
                         qPrintable(page + ": " + match.captured()));
            }
        }
    }

    /// Each line of a `text` block is in the output of the commands before it, where … stands for anything.
    void theTutorialsCommandsPrintWhatItShows()
    {
        const Folder folder;
        const QRegularExpression block("```(sh|text)\n(.*?)```",
                                       QRegularExpression::DotMatchesEverythingOption);
        Outcome last{};
        int shown = 0;
        for (const QRegularExpressionMatch& match : block.globalMatch(pageText("tutorial.md"))) {
            if (match.captured(1) == "sh") {
                last = runInShell(match.captured(2), folder);
                QVERIFY2(last.exitCode == 0 || last.exitCode == 1, last.errors.c_str());
                continue;
            }
            for (const QString& part :
                 match.captured(2).split(QRegularExpression("…|\n"), Qt::SkipEmptyParts)) {
                CHECK_CONTAINS(last.output, part.trimmed().toStdString());
                ++shown;
            }
        }
        QVERIFY(shown > 10);
    }

    void underATightMemoryLimitItRunsOrRefuses()
    {
        const Folder folder;
        for (const int kilobytes : {450'000, 500'000, 700'000}) {
            const Outcome outcome = runInShell(
                QString("ulimit -v %1; timeout 60 '" PROGRAM "' run --with eigenvalues").arg(kilobytes),
                folder);
            const bool hasRun = outcome.exitCode == 0 && outcome.output.find("ρ(E) = ") != std::string::npos;
            const bool hasRefused =
                outcome.exitCode == 2 && outcome.errors.find("memory") != std::string::npos;
            const bool isTooLargeToLoad =
                outcome.exitCode == 127 && outcome.errors.find("failed to map") != std::string::npos;
            QVERIFY2(hasRun || hasRefused || isTooLargeToLoad, outcome.errors.c_str());
        }
    }
};

QTEST_MAIN(ManualTest)
#include "test_manual.moc"
