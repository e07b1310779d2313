#include "tests/support/checks.h"

#include "solvers/analysis/local_fourier.h"
#include "solvers/experiment/inspector.h"
#include "solvers/experiment/recorder.h"
#include "solvers/methods/wrappers/matching.h"

#include <numeric>

using namespace solverscope;
using namespace solverscope::testing;

class WrappersTest : public QObject {
    Q_OBJECT

private slots:
    void theMatchingIsTheBestOfAllOrders()
    {
        for (unsigned seed = 1; seed <= 30; ++seed) {
            const DenseMatrix random = (9 * randomVector(36, seed)).array().exp().reshaped(6, 6);
            const DenseMatrix a =
                (randomDominantMatrix(6, 0.5, seed).colwise().reverse().array() != 0).select(random, 0);
            const auto productOf = [&](const Ordering& rows) {
                return DenseMatrix(a(rows, Eigen::indexing::all)).diagonal().prod();
            };
            Ordering rows(6);
            std::iota(rows.begin(), rows.end(), 0);
            double best = productOf(rows);
            while (std::ranges::next_permutation(rows).found) {
                best = std::max(best, productOf(rows));
            }
            const Matching matching = largestProductMatching(a.sparseView());
            CHECK_NEAR(productOf(matching.rows) / best, 1, 1e-12);
            const DenseMatrix scaled =
                DenseMatrix(matching.scales.appliedTo(a.sparseView()))(matching.rows, Eigen::indexing::all);
            CHECK_NEAR(scaled.diagonal(), Vector::Ones(6), 1e-12);
            CHECK_NEAR(scaled.maxCoeff(), 1, 1e-12);
        }
    }

    void aPreparedDirectSolveIsStillTheInverse()
    {
        const Folder folder;
        const DenseMatrix a = randomDominantMatrix(12, 0.3, 2).colwise().reverse();
        for (const char* words : {"prepare.matching=true", "prepare.scaling=rows", "prepare.scaling=both"}) {
            CHECK_NEAR(approximateInverse(*setUpFrom(folder.problem(a) + "method=direct " + words)->method),
                       inverseOf(a), 1e-12);
        }
    }

    void theLastStageIsTheStep_data()
    {
        QTest::addColumn<QString>("words");
        for (const char* method : {"method=multigrid", "method=amg", "method=ilum method.coarse=direct",
                                   "method.transfer=haar method.detail=x"}) {
            for (const char* wrapper :
                 {"krylov.omega=0.5", "krylov=gmres krylov.sweeps=3", "krylov=bicgstab krylov.sweeps=2",
                  "prepare.scaling=both", "prepare.matching=true krylov.omega=1.2",
                  "prepare.shift=0.1 prepare.scaling=rows krylov=gcr krylov.sweeps=2"}) {
                QTest::addRow("%s %s", method, wrapper) << QString("%1 %2").arg(method, wrapper);
            }
        }
    }

    void theLastStageIsTheStep()
    {
        QFETCH(const QString, words);
        const SetupPtr setup =
            setUpFrom("problem=jumps problem.n=12 problem.contrast=30 start=random " + words.toStdString());
        Recorder recorder(setup);
        recorder.step();
        const Vector start = *recorder.at(0)->x;
        Vector stepped = start;
        setup->method->step(setup->problem->rhs, stepped);

        const Inspection last = Inspector(setup).inspect(start, 1'000'000);
        QVERIFY(!last.stages.empty() && last.stages == recorder.at(0)->stages &&
                last.stages == recorder.at(1)->stages);
        CHECK_NEAR(last.x, stepped, 1e-12);
        CHECK_NEAR(last.after.values, setup->errorOf(stepped).value(), 1e-12);
    }

    void thePreparedHierarchyIsGalerkinForTheUsersMatrix()
    {
        const Folder folder;
        const DenseMatrix laplacian = denseMatrixOf(*setUpFrom("problem.n=6"));
        const Vector scales = (3 * randomVector(36, 1)).array().exp();
        const DenseMatrix a = DenseMatrix(scales.asDiagonal() * laplacian).colwise().reverse();
        const SetupPtr setup = setUpFrom(folder.problem(a) + "method=amg prepare.matching=true");
        const Intergrid& transfers = *setup->anatomy.levels.at(0).intergrid;
        CHECK_NEAR(DenseMatrix(*transfers.restriction() * a * *transfers.prolongation()),
                   DenseMatrix(setup->anatomy.levels.at(1).matrix->sparse()), 1e-12);
    }

    void theStagesOfAnInnerCycleAreChildrenThatNameIt()
    {
        const SetupPtr setup = setUpFrom("problem.n=8 method.transfer=haar method.detail=x");
        const std::vector<Stage> stages = Recorder(setup).at(0)->stages;
        const Stage& restriction = stages.at(1);
        QVERIFY(restriction.kind == Stage::Kind::Restrict && restriction.owner == setup->method.get());
        QVERIFY(stages.at(0).children.empty() && !restriction.children.empty());
        QCOMPARE(restriction.children.front().owner->matrix().size(), 16);
    }

    void fullMultigridPassesThroughEveryWrapper()
    {
        const std::string words =
            "start=full-multigrid method.coarse=galerkin problem.source=sine stop.iterations=0 ";
        for (const char* wrapper :
             {"krylov.omega=0.9", "krylov=gmres krylov.sweeps=2", "prepare.scaling=both"}) {
            CHECK_NEAR(runFrom(words + wrapper).solution(), runFrom(words).solution(), 1e-12);
        }
    }

    void thePredictionIsThatOfTheWrappedMethod()
    {
        // On a periodic grid, Fourier analysis of the two-grid cycle is exact but for the sampling of θ.
        for (const char* wrapper : {"krylov=gmres krylov.sweeps=3", "krylov.omega=0.5", "krylov.omega=1.7",
                                    "prepare.scaling=both"}) {
            const SetupPtr setup = setUpFrom(
                std::string(
                    "problem.boundary=periodic problem.n=16 method.cycle=two-grid method.smoother=jacobi ") +
                wrapper);
            CHECK_NEAR(predict(*setup->method).twoGridFactor, eigenvaluesOf(*setup).radius, 1e-6);
        }
        CHECK_NEAR(predict(*setUpFrom("method=jacobi method.omega=0.8 krylov=cg krylov.sweeps=3")->method)
                       .smoothingFactor,
                   std::pow(0.6, 3), 1e-6);
        // A shift of a quarter is Jacobi with ω = 0.8.
        CHECK_NEAR(predict(*setUpFrom("method=jacobi prepare.shift=0.25")->method).smoothingFactor, 0.6,
                   1e-6);
    }
};

QTEST_APPLESS_MAIN(WrappersTest)
#include "test_wrappers.moc"
