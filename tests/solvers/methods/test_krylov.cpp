#include "tests/support/checks.h"

#include "solvers/analysis/dense_eigenvalues.h"

#include <Eigen/QR>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// An orthonormal basis of span(v, M v, ..., M^(k−1) v).
DenseMatrix krylovBasis(const DenseMatrix& m, Vector v, int k)
{
    DenseMatrix powers(v.size(), k);
    for (int j = 0; j < k; ++j) {
        powers.col(j) = v.normalized();
        v = m * powers.col(j);
    }
    return powers.householderQr().householderQ() * DenseMatrix::Identity(v.size(), k);
}

Vector leastSquares(const DenseMatrix& m, const Vector& b)
{
    return m.householderQr().solve(b);
}

} // namespace

class KrylovTest : public QObject {
    Q_OBJECT

private slots:
    void cgMinimisesTheEnergyError()
    {
        for (const std::string side : {"left", "right"}) {
            const Run run = runFrom("problem.n=8 method=ic krylov=cg stop.iterations=4 krylov.side=" + side);
            const DenseMatrix a = denseMatrixOf(*run.setup());
            const DenseMatrix b = approximateInverse(*run.setup()->method);
            const Vector& rhs = run.setup()->problem->rhs;
            const DenseMatrix v = krylovBasis(b * a, b * rhs, 4);
            CHECK_NEAR(run.solution(), v * inverseOf(v.transpose() * a * v) * v.transpose() * rhs, 1e-11);
        }
    }

    void gmresMinimisesTheResidualOfItsSide()
    {
        for (const bool left : {false, true}) {
            const Run run = runFrom(std::string("problem=convection problem.n=8 method=jacobi krylov=gmres "
                                                "stop.iterations=5 krylov.side=") +
                                    (left ? "left" : "right"));
            const DenseMatrix a = denseMatrixOf(*run.setup());
            const DenseMatrix b = approximateInverse(*run.setup()->method);
            const Vector& rhs = run.setup()->problem->rhs;
            const DenseMatrix weight = left ? b : DenseMatrix::Identity(64, 64);
            const DenseMatrix v = krylovBasis(b * a, b * rhs, 5);
            const Vector expected = v * leastSquares(weight * a * v, weight * rhs);
            CHECK_NEAR(run.solution(), expected, 1e-10);
            const double preconditioned = run.history().steps.back().preconditionedResidual;
            QVERIFY(left ? std::abs(preconditioned - (b * (rhs - a * expected)).norm()) < 1e-10
                         : std::isnan(preconditioned));
        }
    }

    void restartingSlowsGmresDown()
    {
        const auto stepsWith = [](const std::string& restart) {
            return runFrom("problem.n=15 method=none krylov=gmres krylov.restart=" + restart)
                .history()
                .iterations();
        };
        QVERIFY(stepsWith("5") > 2 * stepsWith("200"));
    }

    void everyKrylovMethodTakesEveryPreconditionerOnEitherSide()
    {
        for (const std::string krylov : {"cg", "bicgstab", "gmres"}) {
            for (const std::string side : {"left", "right"}) {
                for (const std::string method : {"none", "jacobi", "symmetric-gauss-seidel", "chebyshev",
                                                 "ic", "ilu", "multigrid", "direct"}) {
                    const std::string words =
                        "problem.n=12 method=" + method + " krylov=" + krylov + " krylov.side=" + side;
                    const Run run = runFrom(words);
                    QVERIFY2(run.history().status == Status::Converged && run.history().findings.empty(),
                             words.c_str());
                    CHECK_NEAR(run.solution(), run.setup()->problem->solution.value(), 1e-6);
                }
            }
        }
    }

    void ritzValuesEndAsTheEigenvalues()
    {
        const Folder folder;
        const Vector eigenvalues = Vector::LinSpaced(5, 1, 5);
        for (const std::string krylov : {"cg", "bicgstab", "gmres"}) {
            const Run run = runFrom(folder.problem(eigenvalues.asDiagonal()) +
                                    "method=none stop.tolerance=1e-12 krylov=" + krylov);
            QCOMPARE(run.history().iterations(), 5);
            std::vector<Complex> ritz = eigenvaluesOf(run.projection());
            std::ranges::sort(ritz, {}, [](Complex z) { return z.real(); });
            CHECK_NEAR(Eigen::Map<Eigen::VectorXcd>(ritz.data(), 5).real(), eigenvalues, 1e-8);
        }
    }

    void breakdownsAreNamed()
    {
        const Folder folder;
        const DenseMatrix swap{{0, 1}, {1, 0}};
        const DenseMatrix nilpotent{{0, 1}, {0, 0}};
        for (const auto& [matrix, krylov] :
             {std::pair(swap, "cg"), std::pair(swap, "bicgstab"), std::pair(nilpotent, "gmres")}) {
            const History history =
                runFrom(folder.problem(matrix, Vector::Unit(2, 0)) + "method=none krylov=" + krylov)
                    .history();
            QCOMPARE(history.status, Status::Breakdown);
            QCOMPARE(findingKinds(history), "krylov-breakdown");
        }
    }

    void cgSaysWhenItsAssumptionsFail()
    {
        const Folder folder;
        CHECK_CONTAINS(
            findingKinds(runFrom("problem=convection method=jacobi krylov=cg stop.iterations=20").history()),
            "not-symmetric");
        CHECK_CONTAINS(findingKinds(runFrom("method=gauss-seidel krylov=cg stop.iterations=20").history()),
                       "not-symmetric");
        const DenseMatrix indefinite = Eigen::Vector3d(3, -1, 2).asDiagonal();
        QCOMPARE(findingKinds(runFrom(folder.problem(indefinite) + "method=none krylov=cg").history()),
                 "indefinite");
    }

    void symmetricPreconditioningSolvesTheScaledSystem()
    {
        const Folder folder;
        for (const std::string krylov : {"gmres", "bicgstab"}) {
            const std::string words = " stop.iterations=4 krylov=" + krylov;
            const Run run = runFrom("problem=jumps problem.n=6 method=ic krylov.side=symmetric" + words);
            const DenseMatrix inverse = inverseOf(namedMatrixOf(*run.setup(), "L"));
            const Run plain =
                runFrom(folder.problem(inverse * denseMatrixOf(*run.setup()) * inverse.transpose(),
                                       inverse * run.setup()->problem->rhs) +
                        "method=none" + words);
            CHECK_NEAR(run.solution(), inverse.transpose() * plain.solution(), 1e-9);
        }
        CHECK_CONTAINS(refusalOf("krylov=gmres krylov.side=symmetric"), "product of two factors");
    }

    void untruncatedGcrIsGmres()
    {
        const std::string words = "problem=convection problem.n=9 method=jacobi stop.iterations=12 krylov=";
        CHECK_NEAR(runFrom(words + "gcr krylov.keep=20").solution(), runFrom(words + "gmres").solution(),
                   1e-10);
        QVERIFY(
            (runFrom(words + "gcr krylov.keep=2").solution() - runFrom(words + "gmres").solution()).norm() >
            1e-6);
    }
};

QTEST_APPLESS_MAIN(KrylovTest)
#include "test_krylov.moc"
