#include "tests/support/checks.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/illu.h"
#include "solvers/methods/multilevel/grid_transfer.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/matrix_dependent.h"
#include "solvers/platform/files.h"
#include "workbench/study/study_run.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Grid plainGrid(int width, int height)
{
    return {
        2,
        {GridAxis::uniform(width, Boundary::Dirichlet), GridAxis::uniform(height, Boundary::Dirichlet), {}}};
}

/// Whether two unknowns belong to neighbouring nodes, or to the same one.
DenseMatrix ninePointMask(const Grid& grid, int components)
{
    return DenseMatrix::NullaryExpr(
        components * grid.nodeCount(), components * grid.nodeCount(), [&](Index i, Index j) {
            const Node apart = grid.node(i / components) - grid.node(j / components);
            return std::abs(apart[0]) <= 1 && std::abs(apart[1]) <= 1 ? 1.0 : 0.0;
        });
}

/// M = (L + Δ) Δ⁻¹ (Δ + U), from dense inverses.
DenseMatrix denseIllu(const DenseMatrix& a, const Grid& grid)
{
    const auto components = static_cast<int>(a.rows() / grid.nodeCount());
    const Index line = Index{grid.size(0)} * components;
    const DenseMatrix tridiagonal = ninePointMask(grid, components).topLeftCorner(line, line);
    DenseMatrix lower = DenseMatrix::Zero(a.rows(), a.cols());
    DenseMatrix delta = lower;
    DenseMatrix upper = lower;
    for (Index at = 0; at < a.rows(); at += line) {
        delta.block(at, at, line, line) = a.block(at, at, line, line);
        if (at > 0) {
            const DenseMatrix l = lower.block(at, at - line, line, line) = a.block(at, at - line, line, line);
            const DenseMatrix u = upper.block(at - line, at, line, line) = a.block(at - line, at, line, line);
            delta.block(at, at, line, line) -=
                tridiagonal.cwiseProduct(l * inverseOf(delta.block(at - line, at - line, line, line)) * u);
        }
    }
    return (lower + delta) * inverseOf(delta) * (delta + upper);
}

/// The central stencil of pure convection along x after so many coarsenings; row 0 is south.
DenseMatrix coarseConvection(int coarsenings,
                             const std::function<SparseMatrix(const Operator&, const Grid&)>& prolongation)
{
    Hierarchy levels = {{std::make_shared<Operator>(
        Stencil(plainGrid(129, 129), StencilRow{{{-1, 0, 0}, -1}, {{0, 0, 0}, 1}}))}};
    for (int k = 0; k < coarsenings; ++k) {
        const Grid coarse = everySecondNode(*levels.back().matrix->grid(), 0, 1);
        addGalerkinLevel(levels, {share(prolongation(*levels.back().matrix, coarse))}, coarse);
    }
    const StencilRow row = levels.back().matrix->stencilAt(levels.back().matrix->grid()->centre());
    return DenseMatrix::NullaryExpr(3, 3, [&](Index j, Index i) {
        return valueAt(row, {static_cast<int>(i) - 1, static_cast<int>(j) - 1, 0});
    });
}

SparseMatrix upwindProlongation(const Operator& a, const Grid& coarse)
{
    std::vector<Triplet> west(a.grid()->size(0));
    for (int i = 0; i < std::ssize(west); ++i) {
        west[i] = {i, i / 2, 1};
    }
    return kronecker(multilinearProlongation(Grid::cube(1, a.grid()->axes[1]), Grid::cube(1, coarse.axes[1])),
                     fromTriplets(std::ssize(west), coarse.size(0), west));
}

} // namespace

class DeZeeuwTest : public QObject {
    Q_OBJECT

private slots:
    void theRecurrenceMatchesDenseInverses()
    {
        for (int components = 1; components <= 3; ++components) {
            const Grid grid = plainGrid(7, 4);
            const DenseMatrix a = randomDominantMatrix(28 * components, 1, components)
                                      .cwiseProduct(ninePointMask(grid, components));
            CHECK_NEAR(inverseOf(approximateInverse(*incompleteLineLu(std::make_shared<Operator>(
                           share(a.sparseView()),
                           SystemStructure{gridDomain(grid), std::vector<std::string>(components, "u")})))),
                       denseIllu(a, grid), 1e-12);
        }
    }

    void theLaplacian()
    {
        const SetupPtr small = setUpFrom("problem.n=3 method=illu");
        const DenseMatrix second = namedMatrixOf(*small, "delta").block(3, 3, 3, 3);
        CHECK_NEAR(second,
                   (DenseMatrix{
                       {3.732143, -1.071429, 0}, {-1.071429, 3.714286, -1.071429}, {0, -1.071429, 3.732143}}),
                   1e-6);
        CHECK_NEAR(
            approximateInverse(*small->method) * Vector::Ones(9),
            (Vector{{.684758, .872097, .684758, .866936, 1.118871, .866936, .679594, .869515, .679594}}),
            1e-6);

        const SetupPtr large = setUpFrom("problem.n=129 method=illu");
        const SparsePtr delta = large->anatomy.matrices.back().matrix();
        CHECK_NEAR(Vector::Map(rowOf(*delta, 64 * 129 + 64).values.data(), 3),
                   Eigen::Vector3d(-1.118299, 3.653908, -1.118299), 1e-6);
    }

    void aNonsymmetricNinePointMatrix()
    {
        const auto a =
            std::make_shared<Operator>(Stencil(plainGrid(3, 3), [](const Node& node, StencilRow& row) {
                for (int k = 0; k < 9; ++k) {
                    const Node offset = {k % 3 - 1, k / 3 - 1, 0};
                    row.push_back(
                        {offset, k == 4 ? 80.0 : -(5.0 - offset[0] + 2 * offset[1] + node[0] + node[1])});
                }
            }));
        CHECK_NEAR(approximateInverse(*incompleteLineLu(a)) * Vector::Constant(9, 80),
                   (Vector{{1.381946, 1.777747, 1.658574, 1.540895, 2.109741, 1.929612, 1.319352, 1.699572,
                            1.571259}}),
                   1e-6);
        const DenseMatrix p = matrixDependentProlongation(*a, everySecondNode(*a->grid(), 0, 1));
        CHECK_NEAR(p(std::vector{1, 3, 4}, Eigen::indexing::all),
                   (DenseMatrix{{.237337, .212663, 0, 0},
                                {.132497, 0, .205003, 0},
                                {.103083, .079887, .170545, .146485}}),
                   1e-6);
    }

    void aSingularPivotIsReportedWithItsNode()
    {
        const auto a = std::make_shared<Operator>(
            Stencil(plainGrid(4, 3), StencilRow{{{-1, 0, 0}, 1}, {{0, 0, 0}, 1}, {{1, 0, 0}, 1}}));
        try {
            std::ignore = incompleteLineLu(a);
            QFAIL("no breakdown");
        } catch (const Breakdown& breakdown) {
            CHECK_CONTAINS(breakdown.what(), "singular pivot in row 2, node (2, 1)");
        }
    }

    void galerkinStencilsOfPureConvection()
    {
        const auto bilinear = [](const Operator& a, const Grid& coarse) {
            return multilinearProlongation(*a.grid(), coarse);
        };
        const Eigen::RowVector3d upwind(-1, 1, 0);
        for (int n = 1; n <= 4; ++n) {
            const Eigen::Vector3d column =
                (std::exp2(n) * Eigen::Vector3d(1, 4, 1) + std::exp2(-n) * Eigen::Vector3d(-1, 2, -1)) / 6;
            CHECK_NEAR(coarseConvection(n, bilinear),
                       column * (Eigen::RowVector3d(-0.5, 0, 0.5) +
                                 std::exp2(-n) * Eigen::RowVector3d(-0.5, 1, -0.5)),
                       1e-12);
            CHECK_NEAR(coarseConvection(n, upwindProlongation), column * upwind, 1e-12);
        }
        CHECK_NEAR(coarseConvection(1, matrixDependentProlongation), coarseConvection(1, upwindProlongation),
                   1e-12);
        CHECK_NEAR(coarseConvection(2, matrixDependentProlongation),
                   (DenseMatrix{{-0.62719, 0.62937, -0.00219},
                                {-2.67567, 2.60134, 0.07433},
                                {-0.62719, 0.62937, -0.00219}}),
                   1e-5);
    }

    void theScalarProblems()
    {
        // ‖f‖, u at the centre, and the relative residual after one and three cycles.
        const std::map<std::string, std::array<double, 4>> values = {
            {"poisson problem.source=one", {0.0076331361, 0.07366792, 1.0234e-1, 7.6044e-4}},
            {"aquifer problem.scheme=central", {1976.643, -0.2956016, 1.3281e-2, 6.6313e-5}},
            {"aquifer", {1977.6088, 1.671986, 1.3266e-2, 6.3261e-5}},
            {"vortex", {0.0076331361, 102.32127, 1.0578, 2.2749e-1}}};
        for (const auto& [problem, expected] : values) {
            const Run run = runFrom("method=mgd9v problem.n=129 problem=" + problem);
            const History& history = run.history();
            CHECK_NEAR(history.reference / expected[0], 1, 1e-6);
            CHECK_NEAR(run.setup()->problem->solution.value()[64 * 129 + 64] / expected[1], 1, 1e-5);
            CHECK_NEAR(history.steps[1].residual / history.reference / expected[2], 1, 1e-3);
            CHECK_NEAR(history.steps[3].residual / history.reference / expected[3], 1, 1e-2);
        }
    }

    void theRingIsFragile()
    {
        const std::string words = "method=mgd9v problem=aquifer problem.n=129 stop.iterations=100 ";
        const auto historyOf = [&](const std::string& more) { return runFrom(words + more).history(); };
        CHECK_NEAR(historyOf("problem.scheme=central problem.inner=0.22").iterations(), 26, 1);
        QCOMPARE(historyOf("problem.scheme=central problem.outer=0.298").status, Status::Diverged);
        CHECK_NEAR(historyOf("problem.inner=0.22").iterations(), 7, 1);
        CHECK_NEAR(historyOf("problem.outer=0.298").iterations(), 7, 1);
        QVERIFY(historyOf("problem.inner=0.25 problem.outer=0.3").status != Status::Converged);
        CHECK_NEAR(historyOf("problem.inner=0.25 problem.outer=0.3 method.coarsest=9 method.coarse-sweeps=0")
                       .iterations(),
                   7, 1);
    }

    void theCoupledSystem()
    {
        const std::map<int, std::array<double, 3>> values = {{33, {19.412889, 0.17845711, 0.17822644}},
                                                             {65, {10.001591, 0.04068596, 0.04060449}},
                                                             {129, {5.0778836, 0.00969031, 0.00965951}}};
        for (const auto& [n, expected] : values) {
            const std::string words = "problem=coupled method=illu start=preconditioned krylov=bicgstab "
                                      "krylov.side=left stop.norm=preconditioned problem.n=" +
                                      std::to_string(n);
            Run run(setUpFrom(words));
            CHECK_NEAR(run.history().reference / expected[0], 1, 1e-6);
            CHECK_NEAR(run.solution().segment(n * n - 1, 2), Eigen::Vector2d(expected[1], expected[2]), 1e-7);
            run.finish();
            QVERIFY(run.history().steps.back().error < 1e-6 * run.solution().norm());
            QCOMPARE(runFrom(words + " problem.scale=1").history().iterations(), run.history().iterations());
        }
    }

    void everyCountOfTheStudyIsWithinItsTolerance()
    {
        const Study study = parseStudy(readFile(SOURCE_DIR "/resources/studies/de-zeeuw.json"), "de-zeeuw");
        int compared = 0;
        for (const TableResults& table : runStudy(study, {})) {
            for (const std::vector<CellResult>& row : table) {
                for (const CellResult& cell : row) {
                    QVERIFY2(cell.agrees.value_or(true),
                             Experiment().with(cell.settings).settings().text("problem").c_str());
                    compared += cell.agrees ? 1 : 0;
                }
            }
        }
        QCOMPARE(compared, 24 + 16 + 15 + 16 + 36);
    }

    void figureFourIsAHistoryAgainstWork()
    {
        Study study = parseStudy(readFile(SOURCE_DIR "/resources/studies/de-zeeuw.json"), "de-zeeuw");
        study.tables = {study.tables.at(4)};
        const TableResults rows = runStudy(study, {}).front();
        const std::vector<double>& norms = rows[0][0].historyY;
        CHECK_NEAR(Vector(Vector::Map(norms.data(), std::ssize(norms)).array().log10()),
                   (Vector{{3.30, 1.42, 0.25, -0.88, -2.01, -3.13, -4.24, -5.33}}), 0.05);
        QCOMPARE(rows[2][0].historyX.at(10), 20.0);
        CHECK_NEAR(std::log10(rows[2][0].historyY.at(10)), -2.19, 0.05);
    }

    void theBlackBoxTakesAnyGrid()
    {
        for (const std::string problem : {"jumps", "poisson problem.boundary=neumann",
                                          "poisson problem.boundary=periodic", "poisson problem.dim=1"}) {
            for (const int n : {2, 6, 20, 31, 50}) {
                // ILLU leaves the couplings that wrap round out of its factors, which costs a periodic grid
                // 30 cycles.
                const std::string words =
                    "method=mgd9v start=random stop.iterations=50 problem.n=" + std::to_string(n) +
                    " problem=" + problem;
                QVERIFY2(runFrom(words).history().status == Status::Converged, words.c_str());
            }
        }
    }
};

QTEST_APPLESS_MAIN(DeZeeuwTest)
#include "test_de_zeeuw.moc"
