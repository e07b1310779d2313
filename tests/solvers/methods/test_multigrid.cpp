#include "tests/support/checks.h"

#include "solvers/analysis/iteration_matrix.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

int cyclesFor(const std::string& words)
{
    const History history = runFrom(words).history();
    return history.status == Status::Converged ? history.iterations() : 1000;
}

/// The error matrix of a cycle with damped Jacobi, from the recursion in the textbooks.
DenseMatrix denseCycle(const Anatomy& anatomy, std::size_t depth, char type)
{
    const DenseMatrix a = anatomy.levels[depth].matrix->sparse();
    const DenseMatrix identity = DenseMatrix::Identity(a.rows(), a.rows());
    if (depth + 1 == anatomy.levels.size()) {
        return 0 * identity;
    }
    const DenseMatrix p = *anatomy.levels[depth].intergrid->prolongation();
    DenseMatrix coarse = denseCycle(anatomy, depth + 1, type);
    if (type != 'V') {
        coarse = denseCycle(anatomy, depth + 1, type == 'W' ? 'W' : 'V') * coarse;
    }
    const DenseMatrix solve =
        (DenseMatrix::Identity(p.cols(), p.cols()) - coarse) * inverseOf(p.transpose() * a * p);
    const DenseMatrix smoother = identity - 0.8 * a.diagonal().cwiseInverse().asDiagonal() * a;
    return smoother * (identity - p * solve * p.transpose() * a) * smoother * smoother;
}

} // namespace

class MultigridTest : public QObject {
    Q_OBJECT

private slots:
    void redBlackVCycleIsIndependentOfTheGrid()
    {
        for (const std::string coarse : {"galerkin", "rediscretised"}) {
            for (const int n : {31, 63, 127, 255, 511, 1023}) {
                QVERIFY(cyclesFor("method.coarse=" + coarse + " problem.n=" + std::to_string(n)) <= 10);
            }
            QVERIFY(cyclesFor("problem.n=100 method.coarse=" + coarse) <= 14);
        }
    }

    void anyGridSizeWorks()
    {
        for (const std::string boundary : {"dirichlet", "neumann", "periodic"}) {
            for (const std::string coarse : {"galerkin", "rediscretised"}) {
                for (int n = 2; n <= 20; ++n) {
                    for (int dim = 1; dim <= 3; ++dim) {
                        const std::string words =
                            "start=random problem.boundary=" + boundary + " method.coarse=" + coarse +
                            " problem.n=" + std::to_string(n) + " problem.dim=" + std::to_string(dim);
                        QVERIFY2(cyclesFor(words) <= 25, words.c_str());
                    }
                }
            }
        }
    }

    void cyclesMatchTheirDenseRecursion()
    {
        for (const char type : {'V', 'W', 'F'}) {
            const SetupPtr setup = setUpFrom(
                std::string("problem.dim=1 problem.n=45 method.smoother=jacobi method.pre=2 method.cycle=") +
                type);
            QCOMPARE(setup->anatomy.levels.size(), 6U);
            CHECK_NEAR(iterationMatrix(*setup->method), denseCycle(setup->anatomy, 0, type), 1e-11);
        }
    }

    void twoGridFactorsApproachTheTextbookValues()
    {
        const std::string words = "method.cycle=two-grid method.coarse=rediscretised ";
        CHECK_NEAR(eigenvaluesOf(*setUpFrom(words)->method).radius, 0.074, 0.002);
        CHECK_NEAR(eigenvaluesOf(*setUpFrom(words + "method.smoother=jacobi")->method).radius, 0.360, 0.005);
    }

    void galerkinLaplacianIsTheKnownNinePointStencil()
    {
        const StencilRow row =
            setUpFrom("method.coarse=galerkin")->anatomy.levels[1].matrix->stencilAt({7, 7, 0});
        QCOMPARE(valueAt(row, {0, 0, 0}), 3.0);
        QCOMPARE(valueAt(row, {1, 0, 0}), -0.5);
        QCOMPARE(valueAt(row, {-1, 1, 0}), -0.25);
    }

    void aCycleIsSymmetricExactlyWhenItSaysSo()
    {
        for (const std::string words :
             {"", "krylov=cg", "krylov=cg method.cycle=W", "krylov=cg method.cycle=F",
              "krylov=cg method.pre=2", "method.smoother=ilu", "method.smoother=chebyshev",
              "method.symmetry=on method.smoother=gauss-seidel method.coarse=rediscretised"}) {
            const SetupPtr setup = setUpFrom("problem.n=16 " + words);
            const DenseMatrix b = approximateInverse(*setup->method);
            QVERIFY2(((b - b.transpose()).norm() < 1e-12) == setup->method->isSymmetric(), words.c_str());
        }
    }

    void fullMultigridStartsBelowTheDiscretisationError()
    {
        // For u = sin πx sin πy the five-point scheme has the relative error π²h²/12.
        for (const int n : {31, 127}) {
            const Run run(
                setUpFrom("method.coarse=galerkin problem.source=sine start=full-multigrid problem.n=" +
                          std::to_string(n)));
            QVERIFY(run.history().steps[0].error / run.setup()->problem->solution.value().norm() <
                    0.82 / ((n + 1) * (n + 1)));
        }
        CHECK_CONTAINS(refusalOf("method=jacobi start=full-multigrid"), "multigrid");
    }

    void aMatrixWithoutAGridIsRefused()
    {
        const Folder folder;
        CHECK_CONTAINS(refusalOf(folder.problem(DenseMatrix::Identity(4, 4))), "needs a structured grid");
    }

    void haarIsAdditiveCorrection()
    {
        const std::string words =
            "problem=cfd problem.reynolds=100 method.smoother=msip stop.iterations=2 method.transfer=";
        const Run blocks = runFrom(words + "aggregation");
        CHECK_NEAR(runFrom(words + "haar").solution(), blocks.solution(), 1e-12);
        const StencilRow row = setUpFrom("problem=cfd method.transfer=aggregation")
                                   ->anatomy.levels[1]
                                   .matrix->stencilAt({5, 5, 0});
        CHECK_NEAR(
            Eigen::Vector3d(valueAt(row, {}), valueAt(row, {0, 1, 0}), static_cast<double>(row.size())),
            Eigen::Vector3d(8, -2, 5), 0);
    }

    void everyShapeOfCycleKnowsItsSymmetry()
    {
        for (const std::string base :
             {"problem.n=15 method.smoother=gauss-seidel", "problem.n=9 method=amg method.coarsest=1",
              "problem.n=16 method.transfer=haar method.detail=x method.smoother=gauss-seidel"}) {
            for (const char* shape : {"V", "W", "F", "F method.pre=0 method.post=0", "V method.pre=2"}) {
                for (int levels = 2; levels <= 4; ++levels) {
                    const std::string words =
                        base + " krylov=cg stop.iterations=2 method.levels=" + std::to_string(levels) +
                        " method.cycle=" + shape;
                    const Run run = runFrom(words);
                    const DenseMatrix b = approximateInverse(*run.setup()->method);
                    const bool isSymmetric = b.isApprox(b.transpose(), 1e-11);
                    QVERIFY2(isSymmetric || !run.setup()->method->isSymmetric(), words.c_str());
                    QVERIFY2(isSymmetric ==
                                 (findingKinds(run.history()).find("not-symmetric") == std::string::npos),
                             words.c_str());
                }
            }
        }
        QVERIFY(setUpFrom("krylov=cg method.cycle=F method.levels=2")->method->isSymmetric());
    }
};

QTEST_APPLESS_MAIN(MultigridTest)
#include "test_multigrid.moc"
