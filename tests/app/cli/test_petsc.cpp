#include "tests/support/window_driver.h"

#include "solvers/experiment/catalogue.h"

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
    void initTestCase()
    {
        const std::optional<QString> flags = outputOf("pkg-config", {"--cflags", "--libs", "petsc"});
        if (!flags) {
            QSKIP("PETSc is not installed (libpetsc-real-dev)");
        }
        QVERIFY(outputOf("mpicc", QStringList{SOURCE_DIR "/tests/petsc/solve.c", "-o", pathOf("solve")} +
                                      flags->split(' ')));
    }

    void petscAgreesOnOneRankAndConvergesOnTwo()
    {
        for (const std::string words :
             {"problem=jumps problem.contrast=10 method=jacobi krylov=cg",
              "problem=convection method=ilu krylov=gmres", "method=ic method.level=1 krylov=cg",
              "problem.n=9 method=gauss-seidel method.omega=1.4"}) {
            const QJsonObject own = exported(words);
            const Answer onOne = petscOn(1, own);
            QVERIFY2(onOne.converged && std::abs(onOne.steps - own["iterations"].toInt()) <= 1,
                     words.c_str());
            QVERIFY2(petscOn(2, own).converged, words.c_str());
        }
    }

    void theHardCasesConverge()
    {
        for (const std::string words :
             {"method=direct problem.boundary=neumann", "method=chebyshev krylov=cg"}) {
            QVERIFY2(petscOn(1, exported(words)).converged, words.c_str());
        }
        QVERIFY(exported("method=chebyshev")["petsc_options"].toString().contains("chebyshev"));
        const Answer answer = petscOn(1, exported("problem=convection method=mgd9v"));
        QVERIFY(answer.converged);
        // GAMG's defaults change from release to release.
        if (outputOf("pkg-config", {"--modversion", "petsc"}).value_or("").startsWith("3.18.")) {
            QCOMPARE(answer.steps, 29);
        }
    }

    void theLinesForSystemsConverge()
    {
        for (const std::string words :
             {"problem=elasticity", "problem=elasticity method=ilu method.blocks=on krylov=cg",
              "problem=elasticity method=jacobi method.blocks=on krylov=cg",
              "problem=elasticity method=amg method.coarsening=pmis krylov=cg", "problem=advection",
              "problem=stokes", "problem=stokes krylov=minres", "problem=stokes method.schur=commutator",
              "problem=stokes method.schur=commutator krylov=minres", "problem=stokes method=multigrid"}) {
            QVERIFY2(petscOn(1, exported(words)).converged, words.c_str());
        }
    }

    void zerosOnTheDiagonalAreStored()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const std::string name :
             {"stuck/saddle.mtx", "matrices/e05r0000.mtx", "matrices/west0479.rua"}) {
            const QJsonObject own = exported(sharedFile(name));
            const Answer answer = petscOn(1, own);
            QVERIFY2(answer.ran && (answer.converged || warns(own)), name.c_str());
        }
    }

    void everyMethodConvergesOrANoteHasWarned()
    {
        for (const MethodKind& method : allMethods()) {
            for (const std::string system :
                 {"problem.n=15 stop.iterations=3000", "problem=convection problem.n=15 krylov=gmres",
                  "problem.n=15 problem.boundary=neumann krylov=gmres"}) {
                const std::string words = method.about.name == "p-multigrid"
                                              ? "problem=iga method=p-multigrid"
                                              : system + " method=" + method.about.name;
                if (const QJsonObject own = exported(words); own["status"] == "converged") {
                    const Answer answer = petscOn(1, own);
                    QVERIFY2(answer.ran && (answer.converged || warns(own)), words.c_str());
                }
            }
        }
    }

private:
    struct Answer {
        bool ran = false;
        bool converged = false;
        int steps = 0;
    };

    [[nodiscard]] QString pathOf(const std::string& name) const
    {
        return QString::fromStdString(m_folder.path(name));
    }

    [[nodiscard]] QJsonObject exported(const std::string& words) const
    {
        return runProgram("run --json " + words + " --export system=" + m_folder.path("system.petsc")).json();
    }

    [[nodiscard]] static bool warns(const QJsonObject& report)
    {
        return !report["petsc_notes"]
                    .toVariant()
                    .toStringList()
                    .filter(QRegularExpression("may (not converge|converge otherwise)"))
                    .isEmpty();
    }

    /// Solves the system that was exported last.
    [[nodiscard]] Answer petscOn(int ranks, const QJsonObject& report) const
    {
        const QStringList words =
            outputOf("mpiexec",
                     QStringList{"--allow-run-as-root", "--oversubscribe", "-n", QString::number(ranks),
                                 pathOf("solve"), "-f", pathOf("system.petsc")} +
                         report["petsc_options"].toString().split(' '))
                .value_or("")
                .split(' ');
        return words.size() == 2 ? Answer{true, words[1].toInt() > 0, words[0].toInt()} : Answer{};
    }

    Folder m_folder;
};

QTEST_MAIN(PetscTest)
#include "test_petsc.moc"
