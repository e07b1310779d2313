#include "tests/support/window_driver.h"

#include <QJsonArray>
#include <QProcess>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// Its last line; empty if it fails.
std::optional<QString> outputOf(const QString& program, const QStringList& arguments)
{
    QProcess process;
    process.start(program, arguments);
    const bool succeeded = process.waitForFinished(120'000) && process.exitCode() == 0;
    return succeeded ? std::optional<QString>(process.readAllStandardOutput().trimmed().split('\n').back())
                     : std::nullopt;
}

} // namespace

class PetscTest : public QObject {
    Q_OBJECT

private slots:
    void petscAgreesOnOneRankAndConvergesOnTwo()
    {
        const std::optional<QString> flags = outputOf("pkg-config", {"--cflags", "--libs", "petsc"});
        if (!flags) {
            QSKIP("PETSc is not installed (libpetsc-real-dev)");
        }
        const Folder folder;
        const QString solver = QString::fromStdString(folder.path("solve"));
        QVERIFY(outputOf("mpicc",
                         QStringList{SOURCE_DIR "/tests/petsc/solve.c", "-o", solver} + flags->split(' ')));
        for (const std::string words :
             {"problem=jumps problem.contrast=10 method=jacobi krylov=cg",
              "problem=convection method=ilu krylov=gmres", "method=ic method.level=1 krylov=cg",
              "problem.n=9 method=gauss-seidel method.omega=1.4"}) {
            const QJsonObject own =
                runProgram("run --json " + words + " --export system=" + folder.path("system.petsc")).json();
            for (const QString ranks : {"1", "2"}) {
                const QStringList answer =
                    outputOf("mpiexec",
                             QStringList{"--allow-run-as-root", "--oversubscribe", "-n", ranks, solver, "-f",
                                         QString::fromStdString(folder.path("system.petsc"))} +
                                 own["petsc_options"].toString().split(' '))
                        .value_or("")
                        .split(' ');
                qInfo("%s: %d steps here, %s in PETSc on %s", words.c_str(), own["iterations"].toInt(),
                      qPrintable(answer[0]), qPrintable(ranks));
                QVERIFY(answer.size() == 2 && answer[1].toInt() > 0);
                QVERIFY(ranks == "2" || std::abs(answer[0].toInt() - own["iterations"].toInt()) <= 1);
            }
        }
    }
};

QTEST_MAIN(PetscTest)
#include "test_petsc.moc"
