#include "tests/support/checks.h"

#include "solvers/analysis/iteration_matrix.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;
using std::numbers::pi;

namespace {

double radiusOf(const std::string& words)
{
    return eigenvaluesOf(*setUpFrom(words)->method).radius;
}

} // namespace

class SmoothersTest : public QObject {
    Q_OBJECT

private slots:
    void jacobiAndGaussSeidelHaveTheClassicalRadii()
    {
        const double jacobi = std::cos(pi / 32);
        CHECK_NEAR(radiusOf("method=jacobi"), jacobi, 1e-8);
        CHECK_NEAR(radiusOf("method=gauss-seidel"), jacobi * jacobi, 1e-8);
        CHECK_NEAR(radiusOf("method=red-black"), jacobi * jacobi, 1e-8);
    }

    void overRelaxationBeyondTheOptimumHasRadiusOmegaMinusOne()
    {
        CHECK_NEAR(radiusOf("problem.n=15 method=gauss-seidel method.omega=1.8"), 0.8, 1e-8);
    }

    void sweepsAreTheirMatrixSplittings()
    {
        const Folder folder;
        const double omega = 1.3;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            const DenseMatrix a = randomDominantMatrix(12, 0.4, seed);
            const auto inverseBy = [&](const std::string& method) {
                return approximateInverse(
                    *setUpFrom(folder.problem(a) + method + " method.omega=1.3")->method);
            };
            const DenseMatrix diagonal = DenseMatrix(a.diagonal().asDiagonal()) / omega;
            const DenseMatrix forward =
                inverseOf(diagonal + DenseMatrix(a.triangularView<Eigen::StrictlyLower>()));
            const DenseMatrix backward =
                inverseOf(diagonal + DenseMatrix(a.triangularView<Eigen::StrictlyUpper>()));
            CHECK_NEAR(inverseBy("method=jacobi"), inverseOf(diagonal), 1e-14);
            CHECK_NEAR(inverseBy("method=gauss-seidel"), forward, 1e-14);
            CHECK_NEAR(inverseBy("method=gauss-seidel method.direction=backward"), backward, 1e-14);
            CHECK_NEAR(inverseBy("method=symmetric-gauss-seidel"),
                       forward + backward - backward * a * forward, 1e-14);
        }
    }

    void redBlackLeavesNoResidualAtTheBlackNodes()
    {
        const Run run = runFrom("problem.n=7 method=red-black start=random stop.iterations=1");
        const Vector residual = run.setup()->residualOf(run.solution());
        for (Index p = 0; p < residual.size(); ++p) {
            QCOMPARE(std::abs(residual[p]) < 1e-14, p % 2 == 1);
        }
    }

    void chebyshevScalesAModeByItsPolynomial()
    {
        // On [½, 2] the polynomial of degree 3 is T₃((5 − 4λ)/3) / T₃(5/3).
        const auto t3 = [](double x) { return 4 * x * x * x - 3 * x; };
        const double lambda = 1 - (std::cos(20 * pi / 32) + std::cos(9 * pi / 32)) / 2;
        const History history =
            runFrom("method=chebyshev method.ratio=4 start=mode start.kx=20 start.ky=9 stop.iterations=1")
                .history();
        CHECK_NEAR(history.steps[1].error / history.steps[0].error,
                   std::abs(t3((5 - 4 * lambda) / 3) / t3(5.0 / 3)), 1e-12);
    }

    void lineSweepsAreBlockGaussSeidel()
    {
        for (const int axis : {0, 1, 2}) {
            const SetupPtr setup = setUpFrom(
                std::string(
                    "problem.dim=3 problem.n=4 problem.boundary=neumann method=line method.direction=") +
                "xyz"[axis]);
            const Grid& grid = *setup->matrix().grid();
            DenseMatrix m = denseMatrixOf(*setup);
            for (Index k = 0; k < m.size(); ++k) {
                Node apart = grid.node(k / m.rows()) - grid.node(k % m.rows());
                apart[axis] = 0;
                m.reshaped()[k] *= precedes({}, apart) ? 0 : 1;
            }
            CHECK_NEAR(approximateInverse(*setup->method), inverseOf(m), 1e-12);
        }
    }

    void reversedLineSweepsMakeACycleSymmetric()
    {
        for (const std::string smoother : {"line", "symmetric-line", "zebra"}) {
            const DenseMatrix b =
                approximateInverse(*setUpFrom("problem=jumps problem.n=9 krylov=cg "
                                              "method.smoother.direction=alternating method.smoother=" +
                                              smoother)
                                        ->method);
            CHECK_NEAR(b, b.transpose(), 1e-13);
        }
    }

    void aLineMethodNeedsAGrid()
    {
        const Folder folder;
        CHECK_CONTAINS(refusalOf(folder.problem(DenseMatrix::Identity(4, 4)) + "method=zebra"),
                       "needs a structured grid");
        CHECK_CONTAINS(refusalOf("method=line method.direction=z"), "no direction z");
    }
};

QTEST_APPLESS_MAIN(SmoothersTest)
#include "test_smoothers.moc"
