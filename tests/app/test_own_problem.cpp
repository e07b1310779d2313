#include "tests/support/window_driver.h"

#include "app/window/race_window.h"
#include "solvers/platform/files.h"
#include "widgets/panels/doctor_panel.h"

#include <QClipboard>
#include <QInputDialog>
#include <QJsonArray>
#include <QProcess>
#include <QTableWidget>
#include <QToolButton>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string samples = SOURCE_DIR "/tests/samples/matrices/";

void clickLink(const WindowDriver& driver, const QString& name)
{
    const QList<QToolButton*> links = driver.child<DoctorPanel>().findChildren<QToolButton*>();
    const auto link = std::ranges::find(links, name, &QWidget::accessibleName);
    QVERIFY(link != links.end());
    QTest::mouseClick(*link, Qt::LeftButton);
}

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

class OwnProblemTest : public QObject {
    Q_OBJECT

private slots:
    void aFindingLeadsToItsViewAndItsFix()
    {
        const WindowDriver driver("problem=anisotropic problem.n=15 problem.epsilon=1e-3");
        const auto& doctor = driver.child<DoctorPanel>();
        QVERIFY(eventually([&] { return doctor.isVisible(); }));
        clickLink(driver, "Show weak-smoother");
        QCOMPARE(driver.window().board().enlarged(), "blame");
        clickLink(driver, "Fix weak-smoother");
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().history->iterations() < 10 && !doctor.isVisible());
    }

    void theNullVectorIsShown()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(DenseMatrix{{1, 2}, {2, 4}}) + "method=ilu");
        QVERIFY(eventually([&] { return driver.child<DoctorPanel>().isVisible(); }));
        clickLink(driver, "Show singular");
        CHECK_NEAR(DenseMatrix(driver.scene().mode->vector.real()), DenseMatrix({{1.0}, {-0.5}}), 1e-12);
        CHECK_CONTAINS(driver.figure("error").caption.toStdString(), "λ = 1");
    }

    void aSolverIsFoundAndOpened()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(randomDominantMatrix(20, 0.2, 1).colwise().reverse()) +
                                  "method=jacobi");
        driver.trigger("suggest");
        const auto& race = driver.child<RaceWindow>();
        QVERIFY(eventually([&] { return !race.isBusy(); }));
        const auto* table = race.findChild<QTableWidget*>();
        QTest::mouseClick(table->viewport(), Qt::LeftButton, {},
                          table->visualItemRect(table->item(0, 0)).center());
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Converged);
        driver.trigger("copy-petsc");
        CHECK_CONTAINS(QApplication::clipboard()->text().toStdString(), "-ksp_type gmres");
    }

    void theWindowAsksWhichMatrix()
    {
        const WindowDriver driver("problem.n=7");
        driver.window().open(QString::fromStdString(samples + "two.mat"));
        QVERIFY(eventually([&] { return driver.window().findChild<QInputDialog*>() != nullptr; }));
        QCOMPARE(driver.settings().text("problem"), "poisson");
        driver.child<QInputDialog>().setTextValue("M");
        driver.child<QInputDialog>().accept();
        QVERIFY(eventually([&] { return driver.settings().has("problem.variable"); }) && driver.settles());
        QCOMPARE(driver.scene().setup->matrix().nonZeros(), 4);
    }

    void theCommandLineDescribesDiagnosesAndSuggests()
    {
        const QJsonObject info = runProgram("info --json " + samples + "csr.npz").json();
        QCOMPARE(info["nonzeros"].toInt(), 10);
        QCOMPARE(info["symmetric"].toBool(true), false);
        CHECK_NEAR(info["frobenius"].toDouble(), std::sqrt(143.3125), 1e-13);

        const QJsonObject finding =
            runProgram("run --json problem=anisotropic").json()["findings"].toArray().at(0).toObject();
        QCOMPARE(finding["kind"].toString(), "weak-smoother");
        QCOMPARE(finding["fix"].toArray().at(0).toString(), "method.smoother=zebra");

        const QJsonObject best =
            runProgram("suggest --json " + samples + "csr.npz").json()["ranking"].toArray().at(0).toObject();
        const Outcome again =
            runProgram("run --json " + best["settings"].toVariant().toStringList().join(' ').toStdString());
        QCOMPARE(again.json()["status"].toString(), "converged");
        QCOMPARE(again.json()["iterations"], best["iterations"]);
    }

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

QTEST_MAIN(OwnProblemTest)
#include "test_own_problem.moc"
