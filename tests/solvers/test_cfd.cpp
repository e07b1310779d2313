#include "tests/support/checks.h"

#include "solvers/analysis/local_fourier.h"
#include "solvers/analysis/wavelets.h"
#include "solvers/linalg/wavelet.h"
#include "solvers/platform/files.h"
#include "workbench/study/study_run.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

int stepsFor(const std::string& words)
{
    const History history = runFrom("stop.tolerance=1e-4 " + words).history();
    return history.status == Status::Converged ? history.iterations() : -1000;
}

double stationaryTolerance(int steps)
{
    return std::max(1.0, 0.03 * steps);
}

double krylovTolerance(int steps)
{
    return std::max(2.0, 0.1 * steps);
}

/// L carries the pivots and U has a unit diagonal, by the recurrences of MSIP written out. With `nine` false,
/// by those of SIP. Returns L U.
DenseMatrix writtenOut(const DenseMatrix& a, int n, double alpha, bool nine)
{
    DenseMatrix l = DenseMatrix::Zero(a.rows(), a.cols());
    DenseMatrix u = DenseMatrix::Identity(a.rows(), a.cols());
    for (int p = 0; p < a.rows(); ++p) {
        double outside = 0;
        const auto entry = [&](DenseMatrix& m, int fromI, int fromJ, int di, int dj) -> double& {
            const int i = p % n + fromI;
            const int j = p / n + fromJ;
            const bool inside = std::min({i, j, i + di, j + dj}) >= 0 && std::max({i, j, i + di, j + dj}) < n;
            return inside ? m(i + n * j, i + di + n * (j + dj)) : (outside = 0);
        };
        DenseMatrix copy = a;
        const auto of = [&](int di, int dj) { return entry(copy, 0, 0, di, dj); };
        const auto uOf = [&](int fromI, int fromJ, int di, int dj) { return entry(u, fromI, fromJ, di, dj); };
        double lSW = 0;
        double lSE = 0;
        double lS = of(0, -1) / (1 + alpha * uOf(0, -1, 1, 0));
        double lW = of(-1, 0) / (1 + alpha * uOf(-1, 0, 0, 1));
        const double east = alpha * lS * uOf(0, -1, 1, 0);
        const double north = alpha * lW * uOf(-1, 0, 0, 1);
        std::array<double, 5> rest = {of(0, 0) + east + north - lS * uOf(0, -1, 0, 1) - lW * uOf(-1, 0, 1, 0),
                                      of(1, 0) - east, 0, of(0, 1) - north, 0};
        if (nine) {
            lSW = of(-1, -1);
            lS = (of(0, -1) - lSW * uOf(-1, -1, 1, 0) - alpha * of(1, -1) * uOf(1, -1, 1, 0)) /
                 (1 - alpha * uOf(0, -1, 1, 0) * uOf(1, -1, 1, 0));
            lSE = of(1, -1) - lS * uOf(0, -1, 1, 0);
            lW = (of(-1, 0) - lSW * uOf(-1, -1, 0, 1) - lS * uOf(0, -1, -1, 1) -
                  2 * alpha * lSW * uOf(-1, -1, -1, 1)) /
                 (1 + 2 * alpha * uOf(-1, 0, -1, 1));
            const std::array f = {lSE * uOf(1, -1, 1, 0), lSW * uOf(-1, -1, -1, 1), lSE * uOf(1, -1, 1, 1),
                                  lW * uOf(-1, 0, -1, 1)};
            rest = {of(0, 0) - lSW * uOf(-1, -1, 1, 1) - lS * uOf(0, -1, 0, 1) - lSE * uOf(1, -1, -1, 1) -
                        lW * uOf(-1, 0, 1, 0) + alpha * (2 * f[0] + f[1] + f[2] + 2 * f[3]),
                    of(1, 0) - lS * uOf(0, -1, 1, 1) - lSE * uOf(1, -1, 0, 1) - 2 * alpha * (f[0] + f[2]),
                    of(-1, 1) - lW * uOf(-1, 0, 0, 1), of(0, 1) - lW * uOf(-1, 0, 1, 1) - alpha * f[3],
                    of(1, 1)};
        }
        for (int k = 0; k < 9; ++k) {
            const double value = k < 4 ? std::array{lSW, lS, lSE, lW}.at(k) : rest.at(k - 4);
            entry(k <= 4 ? l : u, 0, 0, k % 3 - 1, k / 3 - 1) = k <= 4 ? value : value / rest[0];
        }
    }
    return l * u;
}

} // namespace

class CfdTest : public QObject {
    Q_OBJECT

private slots:
    void theMatricesAndRightHandSides()
    {
        const std::map<std::string, std::array<double, 3>> values = {
            {"", {4992, 4224, 59.375821}},
            {"problem.reynolds=100", {4992, 21295.875, 643.188082}},
            {"problem.reynolds=1e4", {4992, 1711411.5, 61746.839239}},
            {"problem.boundary=neumann", {4984, 3968, 21.047772}},
            {"problem.boundary=periodic", {5112, 4096, 21.047772}}};
        for (const auto& [words, expected] : values) {
            const Run run = runFrom("problem=cfd method=band-lu " + words);
            const Problem& problem = *run.setup()->problem;
            QCOMPARE(static_cast<double>(problem.matrix->nonZeros()), expected[0]);
            CHECK_NEAR(denseMatrixOf(*run.setup()).trace() / expected[1], 1, 1e-12);
            CHECK_NEAR(problem.rhs.norm() / expected[2], 1, 1e-7);
            CHECK_NEAR(run.solution(), problem.solution.value(), 1e-12);
        }
    }

    void theTableOfSteps()
    {
        Study study = parseStudy(readFile(SOURCE_DIR "/resources/studies/cfd.json"), "cfd");
        std::erase_if(study.tables, [](const StudyTable& table) { return !table.hasExpectations(0); });
        const StudyResults results = runStudy(study, {});
        QCOMPARE(results.size(), 5U);
        for (const TableResults& table : results) {
            QCOMPARE(table.size(), 11U);
            for (const std::vector<CellResult>& row : table) {
                for (const CellResult& cell : std::span(row).first(3)) {
                    QVERIFY2(cell.agrees == true,
                             (toWords(cell.settings) + " took " + toText(cell.value)).c_str());
                }
            }
        }
    }

    void multigridStaysFastOnLargeGrids()
    {
        for (const auto& [n, steps] :
             std::map<std::string, std::array<int, 3>>{{"256", {19, 7, 42}}, {"512", {23, 8, 42}}}) {
            const std::string words = "problem=cfd problem.n=" + n;
            CHECK_NEAR(stepsFor(words + " method.transfer=aggregation method.smoother=msip"), steps[0], 1);
            CHECK_NEAR(stepsFor(words + " method.transfer=daubechies method.smoother=ilu"), steps[1], 1);
            CHECK_NEAR(stepsFor(words + " method=msip krylov=bicgstab"), steps[2], krylovTolerance(steps[2]));
        }
    }

    void constantStencils()
    {
        // The last pivot, the Frobenius norm of N, and the steps.
        const std::map<std::string, std::array<double, 3>> values = {
            {"5 method=sip", {3.304835071, 5.2021541, 18}},
            {"5 method=msip", {3.299605096, 2.2598573, 7}},
            {"9 method=msip", {7.419917881, 7.0060169, 8}},
            {"7 method=sip", {5.324508868, 22.0214127, 22}},
            {"7 method=msip", {5.368487315, 12.6312440, 10}},
            {"19 method=msip", {17.581498063, 66.7067729, 11}}};
        for (const auto& [choice, expected] : values) {
            const std::string words =
                "problem=stencil problem.n=8 problem.source=one problem.points=" + choice;
            const SetupPtr setup = setUpFrom(words);
            CHECK_NEAR(namedMatrixOf(*setup, "U").diagonal().tail<1>()[0], expected[0], 1e-8);
            CHECK_NEAR(namedMatrixOf(*setup, "remainder").norm(), expected[1], 1e-6);
            CHECK_NEAR(stepsFor(words), expected[2], 1);
        }
        const std::string words = "problem=stencil problem.source=one method.transfer=aggregation "
                                  "method.smoother=msip problem.points=";
        CHECK_NEAR(stepsFor(words + "5 problem.n=27"), 10, 1);
        CHECK_NEAR(stepsFor(words + "9 problem.n=27 method.block=3"), 13, 1);
        CHECK_NEAR(stepsFor(words + "7 problem.n=16"), 8, 1);
        CHECK_NEAR(stepsFor(words + "19 problem.n=9 method.block=3"), 5, 1);
    }

    void cancellationAtItsTwoEnds()
    {
        for (const auto& [choice, fill] : std::map<std::string, int>{
                 {"5 method=sip", 2}, {"9 method=msip", 4}, {"7 method=sip", 6}, {"19 method=msip", 24}}) {
            const std::string words = "problem=stencil problem.n=7 problem.points=" + choice;
            const SetupPtr plain = setUpFrom(words + " method.alpha=0");
            const Grid& grid = *plain->matrix().grid();
            const DenseMatrix remainder = namedMatrixOf(*plain, "remainder");
            CHECK_NEAR(remainder, namedMatrixOf(*setUpFrom(words + " method=ilu"), "remainder"), 1e-12);
            QCOMPARE((remainder.row(grid.index(grid.centre())).array() != 0).count(), fill);
            const Vector linear = sample(grid, [](const Point& p) { return 1 + 2 * p[0] - 3 * p[1] + p[2]; });
            CHECK_NEAR(namedMatrixOf(*setUpFrom(words + " method.alpha=1"), "remainder") * linear, 0 * linear,
                       1e-12);
        }
    }

    void theGeneralRecurrenceAgreesWithTheWrittenOutOnes()
    {
        for (const bool nine : {false, true}) {
            const SetupPtr setup = setUpFrom(
                nine ? "problem=anisotropic problem.n=6 problem.epsilon=0.3 problem.angle=20 method=msip"
                     : "problem=cfd problem.n=6 problem.reynolds=9 method=sip");
            CHECK_NEAR(namedMatrixOf(*setup, "L") * namedMatrixOf(*setup, "U"),
                       writtenOut(denseMatrixOf(*setup), 6, 0.5, nine), 1e-12);
        }
    }

    void theEffectOfAlpha()
    {
        for (const auto& [method, steps] :
             std::map<std::string, std::array<int, 2>>{{"sip", {386, 87}}, {"msip", {148, 29}}}) {
            const std::string words = "problem=cfd problem.n=64 method=" + method;
            CHECK_NEAR(stepsFor(words + " method.alpha=0"), steps[0], stationaryTolerance(steps[0]));
            CHECK_NEAR(stepsFor(words + " method.alpha=0.9"), steps[1], stationaryTolerance(steps[1]));
            QCOMPARE(runFrom(words + " method.alpha=0.95").history().status, Status::Diverged);
        }
        QCOMPARE(stepsFor("problem=cfd problem.n=64 method=sip method.alpha=1"), 1);
        CHECK_NEAR(predict(*setUpFrom("method=sip method.alpha=0")->method).smoothingFactor, 0.2035, 0.002);
    }

    void sisIteratesLikeIluOnFivePoints()
    {
        const std::string words = "problem=cfd problem.n=12 problem.reynolds=50 problem.boundary=periodic "
                                  "stop.iterations=3 method=";
        CHECK_NEAR(runFrom(words + "sis").solution(),
                   runFrom("problem=cfd problem.n=12 problem.reynolds=50 problem.boundary=periodic "
                           "stop.iterations=3 method=sip method.alpha=0")
                       .solution(),
                   1e-11);
    }

    void krylovMethods()
    {
        const std::map<std::string, std::array<int, 3>> bySize = {
            {"method=none krylov=cg", {43, 82, 158}},
            {"method=ic krylov=cg", {14, 25, 47}},
            {"method=none krylov=gmres krylov.restart=10", {106, 290, 753}}};
        const std::map<std::string, std::array<int, 3>> byReynolds = {
            {"jacobi", {35, 40, 54}},
            {"spai", {19, 22, 31}},
            {"ilut method.rule=threshold method.tolerance=0.01", {6, 3, 2}}};
        for (int k = 0; k < 3; ++k) {
            for (const auto& [words, steps] : bySize) {
                CHECK_NEAR(stepsFor("problem=cfd problem.n=" + std::to_string(32 << k) + " " + words),
                           steps.at(k), krylovTolerance(steps.at(k)));
            }
            const std::string flow = std::string("problem=cfd krylov=bicgstab problem.reynolds=") +
                                     std::array{"0", "100", "1e4"}.at(k) + " method=";
            for (const auto& [method, steps] : byReynolds) {
                CHECK_NEAR(stepsFor(flow + method), steps.at(k), krylovTolerance(steps.at(k)));
            }
            CHECK_NEAR(namedMatrixOf(*setUpFrom(flow + "spai"), "remainder").norm(),
                       (std::array{8.684130, 11.305985, 13.444082}.at(k)), 1e-6);
        }
    }

    void spaiOnTheLeftIsLeastSquaresByRows()
    {
        const SetupPtr setup = setUpFrom(
            "problem=cfd problem.n=6 problem.reynolds=30 method=spai krylov=gmres krylov.side=left");
        const DenseMatrix a = denseMatrixOf(*setup);
        const DenseMatrix gradient =
            (approximateInverse(*setup->method) * a - DenseMatrix::Identity(36, 36)) * a.transpose();
        CHECK_NEAR((a.array() != 0).select(gradient, 0), 0 * a, 1e-11);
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

    void thePyramidKeepsTheNormAndFindsAChequerboard()
    {
        const Grid grid = Grid::cube(2, GridAxis::uniform(16, Boundary::Periodic));
        const Vector field = basisWave(grid, {8, 8, 0}) + 2 * Vector::Ones(256);
        const WaveletPyramid pyramid = waveletPyramid(grid, field, daubechiesFilter(6));
        CHECK_NEAR(pyramid.coefficients.norm(), field.norm(), 1e-12);
        CHECK_NEAR(pyramid.detailShare, 0.2, 1e-12);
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

    void theDetailCorrectionMendsAnisotropy()
    {
        const std::map<std::string, std::array<int, 3>> counts = {
            {"haar", {17, 188, 537}},
            {"haar method.detail=x", {17, 23, 24}},
            {"daubechies", {10, 189, 541}},
            {"daubechies method.detail=x", {10, 11, 10}}};
        const std::string words = "problem=cfd problem.source=random method.smoother=gauss-seidel "
                                  "stop.tolerance=1e-8 problem.epsilon=";
        for (const auto& [transfer, steps] : counts) {
            for (int k = 0; k < 3; ++k) {
                CHECK_NEAR(stepsFor(words + std::array{"1", "1e-2", "1e-4"}.at(k) +
                                    " method.levels=2 method.transfer=" + transfer),
                           steps.at(k), stationaryTolerance(steps.at(k)));
            }
        }
        QVERIFY(3 * stepsFor(words + "1e-4 method.transfer=daubechies method.detail=x") <
                stepsFor(words + "1e-4 method.transfer=daubechies"));
    }

    void theAxisOrderDecidesTheBandwidth()
    {
        for (const auto& [order, width] :
             std::map<std::string, Index>{{"xyz", 900}, {"xzy", 100}, {"zxy", 100}}) {
            const Run run = runFrom(
                "problem=stencil problem.points=7 problem.periodic=z method=band-lu problem.order=" + order);
            QCOMPARE(bandwidth(run.setup()->matrix().sparse()), width);
            QCOMPARE(run.history().iterations(), 1);
        }
    }

    void unpinnedProblemsAreSolvedUpToAConstant()
    {
        for (const std::string method : {"method=band-lu", "method=msip krylov=bicgstab",
                                         "method.transfer=haar method.smoother=sip", "method=amg"}) {
            const History history =
                runFrom("problem=cfd problem.boundary=neumann problem.pinned=false stop.tolerance=1e-10 " +
                        method)
                    .history();
            QVERIFY2(history.status == Status::Converged && history.steps.back().error < 1e-6,
                     method.c_str());
        }
    }

    void stoppingRulesAndOuterRelaxation()
    {
        const History stagnating = runFrom("method=jacobi start=random stop.stagnation=1.2").history();
        QCOMPARE(stagnating.status, Status::Stalled);
        const auto gainIn = [&](int step) {
            return stagnating.steps[step - 1].residual / stagnating.steps[step].residual;
        };
        QVERIFY(gainIn(stagnating.iterations()) < 1.2 && gainIn(stagnating.iterations() - 1) >= 1.2);
        const History absolute = runFrom("stop.relative=none stop.tolerance=1e-3").history();
        QVERIFY(absolute.steps.back().residual <= 1e-3 &&
                absolute.steps[absolute.iterations() - 1].residual > 1e-3);
        const History reduced =
            runFrom("method=jacobi start=random stop.relative=start stop.tolerance=0.7").history();
        QCOMPARE(reduced.reference, reduced.steps[0].residual);
        CHECK_NEAR(runFrom("method=direct krylov.omega=0.75 stop.iterations=3").history().rate(), 0.25,
                   1e-10);
    }

    void aKrylovSmootherIsNonlinearAndHasALinearVariant()
    {
        const std::string words = "problem=cfd problem.n=16 problem.reynolds=100 method.transfer=aggregation "
                                  "method.smoother=krylov method.smoother.preconditioner=sip";
        QVERIFY(stepsFor(words + " krylov=gcr") <= 4);
        CHECK_CONTAINS(refusalOf(words + " krylov=cg"), "needs a linear preconditioner");
        const Eigenvalues variant = eigenvaluesOf(*setUpFrom(words));
        CHECK_CONTAINS(variant.variant, "2 × SIP");
        CHECK_NEAR(variant.radius,
                   eigenvaluesOf(
                       *setUpFrom("problem=cfd problem.n=16 problem.reynolds=100 method.transfer=aggregation "
                                  "method.smoother=sip method.pre=2 method.post=2"))
                       .radius,
                   1e-10);
    }
};

QTEST_APPLESS_MAIN(CfdTest)
#include "test_cfd.moc"

#include <numbers>
