#include "tests/support/window_driver.h"

#include <QProcess>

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

} // namespace

class InstallationTest : public QObject {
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
};

QTEST_MAIN(InstallationTest)
#include "test_installation.moc"
