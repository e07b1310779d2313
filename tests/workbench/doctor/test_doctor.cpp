#include "tests/support/checks.h"

#include "solvers/io/matrix_market.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/stopwatch.h"
#include "workbench/doctor/doctor.h"
#include "workbench/doctor/petsc_options.h"
#include "workbench/doctor/race.h"
#include "workbench/documents/document.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// Two chains of springs that are held nowhere, with unknowns in unlike units.
DenseMatrix floatingChains()
{
    DenseMatrix a = DenseMatrix::Zero(6, 6);
    a.topLeftCorner(3, 3) = a.bottomRightCorner(3, 3) = DenseMatrix{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};
    return a * Vector{{1, 2, 4, 1, 2, 4}}.asDiagonal();
}

DenseMatrix badlyScaled()
{
    const Vector scales = (12 * randomVector(60, 3)).array().exp();
    return scales.asDiagonal() * randomDominantMatrix(60, 0.1, 1) * scales.reverse().asDiagonal();
}

/// Stokes flow on a staggered grid of n × n cells: two Laplacians, the gradient and the divergence.
SparseMatrix macStokes(int n)
{
    const int faces = n * (n - 1);
    std::vector<Triplet> entries;
    for (int row = 0; row < 2 * faces; ++row) {
        const int along = row % faces % (n - 1);
        const int across = row % faces / (n - 1);
        const auto couple = [&](int column, double value) {
            entries.insert(entries.end(), {{row, column, value}, {column, row, value}});
        };
        entries.push_back({row, row, across == 0 || across == n - 1 ? 5.0 : 4.0});
        if (along > 0) {
            couple(row - 1, -1);
        }
        if (across > 0) {
            couple(row - (n - 1), -1);
        }
        for (const int side : {0, 1}) {
            couple(2 * faces + (row < faces ? along + side + n * across : across + n * (along + side)),
                   (2.0 * side - 1) / n);
        }
    }
    return fromTriplets(2 * faces + n * n, 2 * faces + n * n, entries);
}

} // namespace

class DoctorTest : public QObject {
    Q_OBJECT

private slots:
    void aDenseRowIsNotEvenAnalysedUnasked()
    {
        constexpr int size = 50'000;
        std::vector<Triplet> entries = {{0, 0, size}};
        for (int i = 1; i < size; ++i) {
            entries.insert(entries.end(), {{i, i, 4}, {0, i, -1}, {i, 0, -2}});
        }
        const auto arrow = std::make_shared<Operator>(share(fromTriplets(size, size, entries)));
        QVERIFY(!isDirectSolveWithin(briefBudget, *arrow) && !directSolverWithin(briefBudget, arrow));
    }

    void eachFindingFiresAndItsFixWorks_data()
    {
        QTest::addColumn<QString>("kind");
        QTest::addColumn<QString>("words");
        const auto row = [](const char* kind, const std::string& words) {
            static int count = 0;
            QTest::addRow("%s %d", kind, ++count) << kind << QString::fromStdString(words);
        };
        static const std::array<Folder, 5> folders;
        row("singular", folders[0].problem(floatingChains()) + "method=ilu krylov=gmres");
        row("inconsistent",
            folders[1].problem(floatingChains(), Vector::LinSpaced(6, 1, 6)) + "method=none krylov=gmres");
        row("inconsistent",
            "problem=custom problem.n=16 problem.left=neumann problem.right=neumann problem.top=neumann "
            "problem.bottom=neumann problem.source=x method=amg stop.iterations=100");
        row("zero-diagonal", folders[2].problem(DenseMatrix{{0, 2}, {3, 1}}) + "method=ilu");
        row("zero-pivot",
            folders[3].problem(DenseMatrix{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}) + "method=ilu krylov=gmres");
        row("unstable-factor", "problem=convection problem.scheme=central problem.epsilon=0.001 "
                               "problem.angle=135 method=ilu krylov=gmres stop.iterations=300");
        row("bad-scaling", folders[4].problem(badlyScaled()) +
                               "method=none krylov=gmres krylov.restart=10 stop.iterations=300");
        row("not-symmetric", "problem=convection method=none krylov=cg stop.iterations=100");
        row("not-symmetric", "method=gauss-seidel krylov=cg stop.iterations=100");
        row("indefinite", "problem=custom problem.n=9 problem.reaction=-200 method=none krylov=cg");
        row("indefinite", "problem=custom problem.n=9 problem.reaction=-200 method=ic krylov=cg");
        row("false-convergence",
            "problem=jumps problem.contrast=1e8 problem.source=one method=jacobi krylov=gmres "
            "krylov.restart=300 krylov.side=left stop.norm=preconditioned stop.tolerance=1e-3");
        row("round-off-floor", "stop.tolerance=1e-20");
        row("restart-stagnation", "method=none krylov=gmres krylov.restart=2 stop.iterations=300");
        row("weak-smoother", "problem=anisotropic problem.epsilon=1e-3");
        row("convection-dominated", "problem=convection problem.epsilon=1e-3 problem.scheme=central");
        row("coarse-correction", "problem=jumps problem.contrast=1e4 stop.iterations=100");
    }

    void eachFindingFiresAndItsFixWorks()
    {
        QFETCH(const QString, kind);
        QFETCH(const QString, words);
        const Run run = runFrom(words.toStdString());
        std::string kinds;
        std::optional<Diagnosis> wanted;
        for (const Diagnosis& diagnosis : diagnose(*run.setup(), run.history(), 600)) {
            kinds += diagnosis.finding.kind + " ";
            wanted = diagnosis.finding.kind == kind.toStdString() ? diagnosis : wanted;
        }
        CHECK_CONTAINS(kinds, kind.toStdString());
        const Run fixed = solve(run.setup()->experiment.with(wanted.value().fix));
        QVERIFY(!wanted.value().fix.empty() && fixed.history().status == Status::Converged);
        QVERIFY(!fixed.history().isFalselyConverged());
        QVERIFY(fixed.history().relativeResidual(fixed.history().iterations()) <=
                fixed.setup()->experiment.settings().number("stop.tolerance"));
        if (kind == "singular") {
            CHECK_NEAR(wanted.value().nullVector.norm(), 1, 1e-12);
            CHECK_NEAR((floatingChains() * wanted.value().nullVector).norm(), 0, 1e-12);
        } else if (kind.startsWith("zero-")) {
            QCOMPARE(kinds, kind.toStdString() + " ");
            QCOMPARE(wanted.value().finding.row, kind == "zero-pivot" ? 2 : 1);
        } else if (kind == "weak-smoother") {
            CHECK_CONTAINS(wanted.value().finding.message, "stronger along y");
        }
    }

    void aHealthyRunHasNoFindings()
    {
        for (const char* words :
             {"", "method=jacobi", "method=none krylov=cg", "problem.boundary=neumann problem.n=32",
              "stop.iterations=3", "problem=anisotropic method.smoother=illu",
              "problem=convection method=ilu krylov=gmres", "problem=jumps method=amg krylov=cg"}) {
            const Run run = runFrom(words);
            QVERIFY2(diagnose(*run.setup(), run.history()).empty(), words);
        }
    }

    void aStartThatSolvesTheSystemTakesNoStep()
    {
        for (const std::string krylov : {"none", "cg", "bicgstab", "gmres", "gcr"}) {
            const Run run = runFrom("problem=custom problem.source=0 krylov=" + krylov);
            QVERIFY(run.history().status == Status::Converged && run.history().iterations() == 0);
        }
    }

    void aSolverIsFoundForEveryPublicMatrix()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& row : readTabSeparated(sharedFile("matrices/expected.tsv"))) {
            if (row.at("cols") == "1") {
                continue;
            }
            const Ranking ranking =
                raceSolvers(openDocument(sharedFile("matrices/" + row.at("file"))).experiment, 600);
            const Run again = solve(Experiment().with(ranking.at(0).settings()));
            const Problem& problem = *again.setup()->problem;
            QVERIFY2((problem.rhs - denseMatrixOf(*again.setup()) * again.solution()).norm() <=
                         1.001e-8 * problem.rhs.norm(),
                     row.at("file").c_str());
        }
    }

    void petscOptionsSayWhatIsLost()
    {
        const PetscOptions exact = petscOptionsFor(*setUpFrom("method=jacobi krylov=cg"));
        CHECK_CONTAINS(exact.line,
                       "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type jacobi -ksp_rtol 1e-8");
        QVERIFY(exact.notes.empty());
        const std::string rough = petscOptionsFor(*setUpFrom("method=illu prepare.shift=0.1")).text();
        CHECK_CONTAINS(rough, "is a stand-in");
        CHECK_CONTAINS(rough, "left out: prepare.shift.");
    }

    void nothingIsFactorisedUnaskedBeyondTheBudget()
    {
        const Folder folder;
        const SparseMatrix stokes = macStokes(96);
        const std::string file =
            "problem=file problem.path=" + folder.write("a.mtx", toMatrixMarket(stokes)) + " problem.rhs=" +
            folder.write("b.mtx", toMatrixMarket(Vector(stokes * randomVector(stokes.rows(), 1))));
        for (const std::string& words :
             {std::string("problem.dim=3 problem.n=50 method=jacobi stop.iterations=200"),
              std::string("problem.dim=3 problem.n=50 problem.source=one method=jacobi stop.iterations=1"),
              file + " method=none stop.iterations=1"}) {
            const Stopwatch work;
            const Run run = runFrom(words);
            QVERIFY(diagnose(*run.setup(), run.history()).empty());
            QVERIFY2(work.flops() < briefBudget.flops, words.c_str());
        }
        QVERIFY(!raceSolvers(Experiment(file), 1).empty());
    }

    void withoutTimeAFixIsOfferedAsUntried()
    {
        const Run run = runFrom("problem=anisotropic problem.epsilon=1e-3");
        CHECK_CONTAINS(diagnose(*run.setup(), run.history(), 0).at(0).describeFix(), "(not tried)");
        CHECK_CONTAINS(diagnose(*run.setup(), run.history(), 600).at(0).describeFix(), "(converges in");
    }
};

QTEST_APPLESS_MAIN(DoctorTest)
#include "test_doctor.moc"
