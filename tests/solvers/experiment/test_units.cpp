#include "tests/support/checks.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

class UnitsTest : public QObject {
    Q_OBJECT

private slots:
    void theExtremeSamplesTakeTheUsualSteps()
    {
        SKIP_WITHOUT_SHARED_DATA();
        const std::string file = "problem=file problem.path=" + sharedFile("stuck/");
        QCOMPARE(runFrom(file + "laplace.mtx method=jacobi krylov=cg problem.rhs=" +
                         sharedFile("stuck/laplace_tiny_b.mtx"))
                     .history()
                     .iterations(),
                 15);
        QCOMPARE(runFrom(file + "laplace_huge.mtx method=amg").history().iterations(), 6);
    }

    void noSolverDependsOnTheUnits()
    {
        const Folder folder;
        const DenseMatrix a = denseMatrixOf(*setUpFrom("problem=jumps problem.contrast=5 problem.n=9"));
        const Vector b = randomVector(a.rows(), 5);
        std::mt19937 generator(5);
        std::uniform_real_distribution<double> decades(-200, 200);
        for (const std::string solver :
             {"method=jacobi krylov=cg", "method=none krylov=cg", "method=none krylov=gmres",
              "method=ilu krylov=bicgstab", "method=ic krylov=cg", "method=ilu krylov=gcr",
              "method=amg method.coarsest=4",
              "method=amg method.coarsening=aggregation method.coarsest=4 krylov=cg", "method=multigrid",
              "method=mgd9v", "method=jacobi krylov=gmres krylov.side=symmetric",
              "method=ilu krylov=bicgstab krylov.side=symmetric", "method=illu", "method=sip",
              "method=direct", "method=spai krylov=gmres", "method=chebyshev krylov=cg",
              "method=zebra krylov=gmres", "method=ilum krylov=gcr"}) {
            const Run usual = runFrom(folder.problem(a, b) + solver);
            QVERIFY2(usual.history().status == Status::Converged, solver.c_str());
            for (int trial = 0; trial < 6; ++trial) {
                const double unitOfA = std::pow(10, trial < 2 ? 400 * trial - 200 : decades(generator));
                const double unitOfB = trial < 2 ? 1
                                                 : std::clamp(std::pow(10, decades(generator)),
                                                              unitOfA * 1e-250, unitOfA * 1e250);
                const Run run = runFrom(folder.problem(unitOfA * a, unitOfB * b) + solver);
                const std::string what = fmt::format(
                    "{} with {} A and {} b: {} steps for {}, {}", solver, unitOfA, unitOfB,
                    run.history().iterations(), usual.history().iterations(), findingKinds(run.history()));
                QVERIFY2(run.history().iterations() == usual.history().iterations() &&
                             findingKinds(run.history()) == findingKinds(usual.history()),
                         what.c_str());
                CHECK_NEAR(run.solution() * (unitOfA / unitOfB), usual.solution(),
                           1e-7 * usual.solution().norm());
            }
        }
    }

    void theRadiusDoesNotDependOnTheUnits()
    {
        const Folder folder;
        const DenseMatrix a = denseMatrixOf(*setUpFrom("problem.n=7"));
        for (const double unit : {1e-200, 1.0, 1e200}) {
            CHECK_NEAR(eigenvaluesOf(*setUpFrom(folder.problem(unit * a) + "method=gauss-seidel")).radius,
                       (2 + std::sqrt(2.0)) / 4, 1e-10);
        }
    }
};

QTEST_MAIN(UnitsTest)
#include "test_units.moc"
