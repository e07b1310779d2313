#include "tests/support/checks.h"

#include "solvers/linalg/least_squares.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/linalg/subspace.h"
#include "solvers/linalg/wavelet.h"
#include "solvers/platform/memory.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

class AlgebraTest : public QObject {
    Q_OBJECT

private slots:
    void sparseKernelsAgreeWithDenseAlgebra()
    {
        for (unsigned seed = 1; seed <= 5; ++seed) {
            const DenseMatrix a = randomDominantMatrix(9, 0.3, seed);
            const DenseMatrix b = randomDominantMatrix(9, 0.3, seed + 10).leftCols(4);
            const SparseMatrix sparseA = a.sparseView();
            const SparseMatrix sparseB = b.sparseView();
            CHECK_NEAR(DenseMatrix(product(sparseA, sparseB)), a * b, 1e-13);
            CHECK_NEAR(DenseMatrix(kronecker(sparseA, sparseB)).block(18, 8, 9, 4), a(2, 2) * b, 1e-13);
            const Ordering rows = {5, 0, 7};
            const Ordering columns = {7, 1, 0, 5};
            CHECK_NEAR(DenseMatrix(submatrix(sparseA, rows, columns)), a(rows, columns), 0);
        }
    }

    void stencilProductAgreesWithItsSparseForm()
    {
        Grid grid = Grid::cube(3, GridAxis::uniform(4, Boundary::Dirichlet));
        grid.axes[1] = GridAxis::uniform(3, Boundary::Dirichlet);
        const Operator a(Stencil(grid, [](const Node& node, StencilRow& row) {
            row = {{{0, 0, 0}, 9.0 + node[0]},
                   {{2, -1, 0}, 1.0 + node[1]},
                   {{-1, 0, 1}, -2.0 - node[2]},
                   {{5, 0, 0}, 1}};
        }));
        const Vector x = randomVector(a.size(), 3);
        Vector y;
        a.apply(x, y);
        CHECK_NEAR(y, DenseMatrix(a.sparse()) * x, 1e-13);
        QCOMPARE(valueAt(a.stencilAt({1, 1, 1}), {2, -1, 0}), 2.0);
    }

    void orderingsArePermutations()
    {
        for (const char* name : {"natural", "red-black", "rcm", "amd"}) {
            for (unsigned seed = 1; seed <= 5; ++seed) {
                const Operator a(share(randomDominantMatrix(40, 0.03, seed).sparseView()));
                QVERIFY2(std::ranges::is_permutation(orderNamed(name, a), naturalOrder(40)), name);
            }
        }
    }

    void reverseCuthillMcKeeRecoversTheBandOfAShuffledGrid()
    {
        Ordering shuffle = naturalOrder(400);
        std::ranges::shuffle(shuffle, std::mt19937(1));
        const SparseMatrix shuffled =
            submatrix(setUpFrom("problem.n=20")->matrix().sparse(), shuffle, shuffle);
        const Ordering order = reverseCuthillMcKeeOrder(shuffled);
        QVERIFY(bandwidth(shuffled) > 300);
        QVERIFY(bandwidth(submatrix(shuffled, order, order)) <= 21);
    }

    void randomVectorIsTheMinimalStandardSequence()
    {
        CHECK_NEAR(randomVector(2, 1), Eigen::Vector2d(-0.99995504, -0.8299351), 1e-7);
    }

    void normSurvivesExtremeScales()
    {
        CHECK_NEAR(safeNorm(Eigen::Vector2d(3e200, 4e200)) / 5e200, 1, 1e-15);
        CHECK_NEAR(safeNorm(Eigen::Vector2d(3e-200, 4e-200)) / 5e-200, 1, 1e-15);
    }

    void daubechiesFiltersAreOrthonormalWithVanishingMoments()
    {
        const double s = std::numbers::sqrt3;
        CHECK_NEAR(daubechiesFilter(4), Eigen::Vector4d(1 + s, 3 + s, 3 - s, 1 - s) / std::sqrt(32.0), 1e-14);
        for (const int taps : {2, 4, 6, 12, 20}) {
            const DenseMatrix low = waveletBand(daubechiesFilter(taps), 24, Band::Low);
            const DenseMatrix high = waveletBand(daubechiesFilter(taps), 24, Band::High);
            CHECK_NEAR(low.transpose() * low + high.transpose() * high, DenseMatrix::Identity(24, 24), 1e-12);
            CHECK_NEAR(high.row(0).dot(Vector(Vector::LinSpaced(24, 0, 1).array().pow(taps / 2 - 1))), 0,
                       1e-12);
        }
    }

    void aBuiltMatrixReachesTheLimitOfItsIndicesAndStopsThere()
    {
        const SparseMatrix diagonal = diagonalMatrix(Vector::Ones(1000));
        const SparseMatrix corner = fromTriplets(1000, 1000, {{0, 999, 1}});
        const auto restore =
            qScopeGuard([usual = mostMatrixEntries.exchange(1000)] { mostMatrixEntries = usual; });
        QCOMPARE(sum(diagonal, diagonal).nonZeros(), 1000);
        QCOMPARE(product(diagonal, diagonal).nonZeros(), 1000);
        CHECK_CONTAINS(inputErrorOf([&] { std::ignore = sum(diagonal, corner); }), "2³¹");
        CHECK_CONTAINS(
            inputErrorOf([&] { std::ignore = kronecker(diagonal, diagonalMatrix(Vector::Ones(2))); }), "2³¹");
    }

    void aSubspaceProjectsAndIsFixedByItsAnchors()
    {
        for (unsigned seed = 1; seed <= 20; ++seed) {
            const DenseMatrix vectors =
                randomDominantMatrix(12, 0.1 * (seed % 5), seed).topRows(1 + seed % 6);
            const Subspace space(vectors.sparseView());
            const Vector x = randomVector(12, 977 * seed);
            Vector rest = x;
            space.removeFrom(rest);
            CHECK_NEAR(
                rest,
                Vector(x - vectors.transpose() * inverseOf(vectors * vectors.transpose()) * vectors * x),
                1e-12);
            QVERIFY(std::abs(DenseMatrix(DenseMatrix(space.basis())(Eigen::indexing::all, space.anchors()))
                                 .determinant()) > 1e-4);
            const DenseMatrix p = vectors.transpose();
            CHECK_NEAR(Vector(x - p * leastSquares(p.sparseView(), x)), rest, 1e-10);
        }
    }
};

QTEST_APPLESS_MAIN(AlgebraTest)
#include "test_algebra.moc"
