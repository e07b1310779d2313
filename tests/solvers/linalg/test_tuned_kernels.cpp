#include "tests/support/checks.h"

#include "solvers/experiment/run.h"
#include "solvers/linalg/index_set.h"
#include "solvers/methods/multilevel/grid_transfer.h"
#include "solvers/methods/multilevel/linewise_intergrid.h"
#include "solvers/methods/multilevel/matrix_dependent.h"
#include "solvers/methods/smoothers/gauss_seidel.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/vectorised.h"

#include <set>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Grid gridOfSize(const Node& size, Boundary boundary = Boundary::Dirichlet)
{
    Grid grid{.dim = size[2] > 1 ? 3 : 2};
    for (int d = 0; d < grid.dim; ++d) {
        grid.axes.at(d) = GridAxis::uniform(size.at(d), boundary);
    }
    return grid;
}

/// With unlike couplings in every direction; if it varies, one of them still does not.
OperatorPtr lopsidedStencil(const Grid& grid, int reach, bool varies)
{
    const std::vector<Node> offsets = neighbourhood(grid.dim, reach);
    const Vector values = randomVector(grid.nodeCount() + std::ssize(offsets), 5 + grid.nodeCount());
    return std::make_shared<const Operator>(Stencil(grid, [&](const Node& node, StencilRow& row) {
        for (const Node& offset : offsets) {
            const Index place = std::ssize(row) + (varies && row.size() != 1 ? grid.index(node) : 0);
            row.push_back({offset, values[place] + (offset == Node{} ? 9 : 0)});
        }
    }));
}

void compareWithSparse(const OperatorPtr& tuned)
{
    const auto plain =
        std::make_shared<const Operator>(tuned->sharedSparse(), SystemStructure{tuned->sharedDomain()});
    QVERIFY(tuned->kernels() != nullptr && plain->kernels() == nullptr);
    QCOMPARE(tuned->nonZeros(), plain->nonZeros());
    QCOMPARE(tuned->isSymmetric(), plain->isSymmetric());
    const Vector b = randomVector(tuned->size(), 11);
    Vector x = randomVector(tuned->size(), 12);
    const Vector product = plain->sparse() * x;
    Vector y;
    for (const OperatorPtr& a : {tuned, plain}) {
        a->apply(x, y);
        CHECK_NEAR(y, product, 1e-13);
        a->residual(b, x, y);
        CHECK_NEAR(y, Vector(b - product), 1e-13);
    }
    tuned->kernels()->jacobi(0.7, b, x, y);
    CHECK_NEAR(y, Vector(x + 0.7 * (b - product).cwiseQuotient(plain->sparse().diagonal())), 1e-13);

    const GaussSeidel fast(tuned, "", SweepOrder::Forward, 1.2, true);
    const GaussSeidel slow(plain, "", SweepOrder::Forward, 1.2, true);
    y = x;
    for (const auto sweep : {&GaussSeidel::step, &GaussSeidel::reverseStep}) {
        std::invoke(sweep, fast, b, x);
        std::invoke(sweep, slow, b, y);
        CHECK_NEAR(x, y, 1e-13);
    }

    const GaussSeidel natural(plain, "", SweepOrder::Forward);
    plain->residual(b, x, y);
    plain->sparse().triangularView<Eigen::Lower>().solveInPlace(y);
    y += x;
    natural.step(b, x);
    CHECK_NEAR(x, y, 1e-13);
    plain->residual(b, x, y);
    plain->sparse().triangularView<Eigen::Upper>().solveInPlace(y);
    y += x;
    natural.reverseStep(b, x);
    CHECK_NEAR(x, y, 1e-13);
}

void compareWithMatrix(const Intergrid& intergrid, const SparseMatrix& p, double scale)
{
    const Vector coarse = randomVector(p.cols(), 3);
    const Vector fine = randomVector(p.rows(), 4);
    Vector result = fine;
    intergrid.prolongOnto(coarse, result);
    CHECK_NEAR(result, Vector(fine + p * coarse), 1e-13);
    result = coarse;
    intergrid.restrictTo(fine, result);
    CHECK_NEAR(result, Vector(scale * (p.transpose() * fine)), 1e-13);
    QVERIFY(SparseMatrix(*intergrid.prolongation() - p).norm() < 1e-13);
    QVERIFY(SparseMatrix(*intergrid.restriction() - scale * transposed(p)).norm() < 1e-13);
    QCOMPARE(intergrid.nonZeros(), p.nonZeros());
}

} // namespace

class TunedKernelsTest : public QObject {
    Q_OBJECT

private slots:
    void stencilKernelsAgreeWithTheirSparseTwins()
    {
        // The last two are cut into slabs and shared among threads.
        for (const Node& size : std::vector<Node>{{1, 1, 1},
                                                  {2, 1, 1},
                                                  {9, 1, 1},
                                                  {1, 5, 1},
                                                  {4, 2, 1},
                                                  {5, 6, 1},
                                                  {6, 3, 1},
                                                  {10, 4, 1},
                                                  {3, 4, 5},
                                                  {2, 1, 3},
                                                  {500, 451, 1},
                                                  {40, 51, 101}}) {
            for (const bool varies : {false, true}) {
                compareWithSparse(lopsidedStencil(gridOfSize(size), 1, varies));
                if (size[2] == 1) {
                    compareWithSparse(lopsidedStencil(gridOfSize(size), 2, varies));
                }
            }
        }
    }

    void aSymmetricStencilIsReadFromItsLowerHalf()
    {
        for (const char* words :
             {"problem=jumps problem.n=12", "problem=jumps problem.n=17 method.transfer=matrix-dependent"}) {
            const SetupPtr setup = setUpFrom(words);
            const Hierarchy& levels = setup->anatomy.levels;
            QVERIFY(levels[1].matrix->stencil()->mirrorOf({-1, 1, 0}) != nullptr);
            for (std::size_t depth = 0; depth + 1 < levels.size(); ++depth) {
                const DenseMatrix a = levels[depth].matrix->sparse();
                const DenseMatrix p = *levels[depth].intergrid->prolongation();
                CHECK_NEAR(DenseMatrix(levels[depth + 1].matrix->sparse()),
                           DenseMatrix(p.transpose() * a * p), 1e-10);
                const Vector x = randomVector(a.rows(), 1);
                Vector y;
                levels[depth].matrix->apply(x, y);
                CHECK_NEAR(y, Vector(a * x), 1e-10);
            }
        }
    }

    void anIndexSetYieldsWhatAnOrderedSetDoes()
    {
        std::minstd_rand random(1);
        for (const std::size_t bound : {1, 64, 65, 4096, 300'000}) {
            IndexSet tuned(bound);
            std::set<int> plain;
            for (int k = 0; k < 3000; ++k) {
                if (plain.empty() || random() % 5 < 3) {
                    tuned.insert(*plain.insert(static_cast<int>(random() % bound)).first);
                } else {
                    QCOMPARE(tuned.takeLeast(), plain.extract(plain.begin()).value());
                }
            }
        }
    }

    void linewiseTransfersAgreeWithTheKroneckerProduct()
    {
        for (const Node& size : std::vector<Node>{{3, 3, 1}, {15, 6, 1}, {8, 7, 1}, {7, 7, 7}, {31, 4, 9}}) {
            const Grid fine = gridOfSize(size);
            const Grid coarse = uniformlyHalved(fine);
            compareWithMatrix(*multilinearIntergrid(fine, coarse, 0.5), multilinearProlongation(fine, coarse),
                              0.5);
        }
    }

    void stencilTransfersAndGalerkinProductsAgreeWithSparseOnes()
    {
        for (int k = 0; k < 96; ++k) {
            const Grid fine =
                gridOfSize({2 + k % 12, 2 + k % 7, 1}, k % 5 == 0 ? Boundary::Neumann : Boundary::Dirichlet);
            const OperatorPtr a = lopsidedStencil(fine, 1 + k / 48, k / 24 % 2 == 0);
            const auto compare = [&](const StencilIntergrid& tuned, const SparseMatrix& p) {
                compareWithMatrix(tuned, p, 1);
                const DenseMatrix expected = DenseMatrix(p).transpose() * a->sparse() * DenseMatrix(p);
                CHECK_NEAR(DenseMatrix(tuned.galerkin(*a->stencil()).toSparse()), expected, 1e-12);
            };
            const Grid ends = everySecondNode(fine, 0, 1);
            QVERIFY(StencilIntergrid::suits(*a, ends));
            compare({fine, ends, 0, matrixDependentWeights(*a->stencil(), ends)},
                    matrixDependentProlongation(*a, ends));
            for (const int first : {0, 1}) {
                const Grid coarse = everySecondNode(fine, first, 1);
                for (const SparseMatrix& p :
                     {multilinearProlongation(fine, coarse), sevenPointProlongation(fine, coarse)}) {
                    compare({fine, coarse, first, StencilIntergrid::weightsOf(p, fine, coarse, first)}, p);
                }
            }
        }
    }

    void resultsDependNeitherOnThreadsNorOnVectorWidth_data()
    {
        QTest::addColumn<QString>("words");
        QTest::newRow("2D") << "problem.n=511";
        QTest::newRow("3D") << "problem.dim=3 problem.n=63 method.smoother=jacobi";
        QTest::newRow("3D slabs") << "problem.dim=3 problem.n=63";
        QTest::newRow("jumps") << "problem=jumps problem.n=769 method.transfer=matrix-dependent krylov=cg";
        QTest::newRow("algebraic") << "problem.n=511 method=amg krylov=gmres";
        QTest::newRow("aggregation") << "problem.n=511 method=amg method.coarsening=aggregation krylov=cg";
        QTest::newRow("nodes") << "problem=elasticity problem.n=96";
    }

    void resultsDependNeitherOnThreadsNorOnVectorWidth()
    {
        QFETCH(QString, words);
        const auto restore = qScopeGuard([] { mayUseWideVectors = true; });
        const auto solutionWith = [&](int threads, bool wideVectors) {
            useThreads(threads);
            mayUseWideVectors = wideVectors;
            return solve(Experiment(words.toStdString() + " stop.iterations=2")).solution();
        };
        const Vector alone = solutionWith(1, true);
        QVERIFY(alone == solutionWith(3, true));
        QVERIFY(alone == solutionWith(2, false));
    }
};

QTEST_APPLESS_MAIN(TunedKernelsTest)
#include "test_tuned_kernels.moc"
