#include "tests/support/checks.h"

#include "solvers/linalg/block_product.h"
#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/sweep_kernels.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// The textbook sweep, in dense algebra: x += (D + L)⁻¹ (b − A x), or the same with U.
void sweepDensely(const DenseMatrix& a, int size, SweepOrder order, const Vector& b, Vector& x)
{
    for (const bool backward : {false, true}) {
        if (order == (backward ? SweepOrder::Forward : SweepOrder::Backward)) {
            continue;
        }
        for (Index k = 0; k < a.rows(); k += size) {
            const Index i = backward ? a.rows() - size - k : k;
            x.segment(i, size) +=
                inverseOf(a.block(i, i, size, size)) * (b.segment(i, size) - a.middleRows(i, size) * x);
        }
    }
}

} // namespace

class SweepKernelsTest : public QObject {
    Q_OBJECT

private slots:
    void theyAgreeWithTheTextbookSweeps()
    {
        for (const int size : {1, 2, 3, 6}) {
            const DenseMatrix dense = randomDominantMatrix(240, 0.7, size);
            const SparseMatrix a = dense.sparseView();
            const SparseMatrix inverses = inverseDiagonalBlocks(a, size).matrix;
            const auto kernels =
                SweepKernels::of(a, size, std::span(inverses.valuePtr(), inverses.nonZeros()));
            QVERIFY(kernels);
            const Vector b = randomVector(a.rows(), 3);
            for (const SweepOrder order :
                 {SweepOrder::Forward, SweepOrder::Backward, SweepOrder::Symmetric}) {
                Vector x = randomVector(a.rows(), 4);
                Vector expected = x;
                kernels->sweep(order, b, x);
                sweepDensely(dense, size, order, b, expected);
                CHECK_NEAR(x, expected, 1e-13);

                Vector residual(a.rows());
                kernels->sweepFromZero(order, b, x, residual);
                sweepDensely(dense, size, order, b, expected.setZero());
                CHECK_NEAR(x, expected, 1e-13);
                CHECK_NEAR(residual, Vector(b - dense * expected), 1e-13);
            }
        }
    }

    void theProductByBlocksHasTheBitsOfThatByEntries()
    {
        for (const auto& [size, width] : {std::pair(2, 3), {3, 3}, {3, 6}, {6, 6}}) {
            const SparseMatrix a = randomDominantMatrix(420, 0.7, size).sparseView();
            DenseMatrix dense = randomDominantMatrix(420, 0.8, 9).leftCols(20 * width);
            dense.topRightCorner(300, 5 * width).setZero();
            dense.col(1).setZero();
            const SparseMatrix p = dense.sparseView();
            const SparsePtr byBlocks = galerkinByBlocks(a, p, size, width);
            QVERIFY(byBlocks);
            CHECK_NEAR(DenseMatrix(*byBlocks), DenseMatrix(tripleProduct(transposed(p), a, p)), 0);
        }
    }

    /// A weight that differs from 1 in the last bit takes the textbook's way.
    void aCycleIsTheSameWithThemAndCountsTheSameWork()
    {
        for (const std::string words : {"problem.n=100 method=amg method.smoother=gauss-seidel krylov=cg",
                                        "problem=convection problem.n=100 method=amg method.cycle=W",
                                        "problem=elasticity problem.dim=3 problem.n=6 method=amg "
                                        "method.coarsening=aggregation krylov=cg"}) {
            const Run tuned = runFrom(words + " stop.iterations=3");
            const Run plain = runFrom(words + " stop.iterations=3 method.smoother.omega=1.0000000000000002");
            CHECK_NEAR(tuned.solution(), plain.solution(), 1e-10 * plain.solution().norm());
            QCOMPARE(tuned.history().steps.back().flops, plain.history().steps.back().flops);
        }
    }

    void symmetryIsJudgedAsInDenseAlgebra()
    {
        std::minstd_rand random(5);
        for (int trial = 0; trial < 400; ++trial) {
            DenseMatrix dense = randomDominantMatrix(7, 0.3, trial);
            dense += dense.transpose().eval();
            dense(static_cast<Index>(random() % 7), static_cast<Index>(random() % 7)) = trial % 2;
            QCOMPARE(isSymmetric(dense.sparseView(), 1e-12), dense == dense.transpose());
        }
    }

    void productsInPiecesEqualEigens()
    {
        const SetupPtr setup = setUpFrom("problem=convection problem.n=200 method=none");
        const SparseMatrix& a = setup->matrix().sparse();
        const SparseMatrix expected = SparseMatrix(a.transpose()) * a * a;
        for (const int threads : {3, 1}) {
            useThreads(threads);
            const SparseMatrix computed = tripleProduct(transposed(a), a, a);
            QCOMPARE(computed.nonZeros(), expected.nonZeros());
            QVERIFY(largestMagnitude(sum(computed, expected, -1)) <= 1e-14 * largestMagnitude(expected));
        }
    }

    void aResidualNormNeedsNoVector()
    {
        for (const char* words :
             {"problem.n=450", "problem.dim=3 problem.n=59", "problem=jumps problem.n=449"}) {
            const SetupPtr setup = setUpFrom(std::string(words) + " method=none");
            const Vector x = randomVector(setup->matrix().size(), 1);
            const double expected = (setup->problem->rhs - setup->matrix().sparse() * x).norm();
            CHECK_NEAR(setup->matrix().residualNorm(setup->problem->rhs, x), expected, 1e-13 * expected);
        }
    }

    void aDissectedFactorisationSolves()
    {
        const Run run =
            runFrom("problem=elasticity problem.dim=3 problem.n=8 method=direct stop.tolerance=1e-10");
        QCOMPARE(run.history().status, Status::Converged);
        QCOMPARE(run.history().iterations(), 1);
    }
};

QTEST_GUILESS_MAIN(SweepKernelsTest)
#include "test_sweep_kernels.moc"
