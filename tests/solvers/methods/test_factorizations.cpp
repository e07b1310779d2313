#include "tests/support/checks.h"

#include "solvers/analysis/elimination_story.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/factorizations/ilu.h"
#include "solvers/platform/stopwatch.h"

#include <Eigen/IterativeLinearSolvers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::vector<std::string> orderings = {"natural", "red-black", "rcm", "amd"};

/// Saad's definition of the levels of fill, on a dense table.
DenseMatrix denseLevelPattern(const DenseMatrix& a, int limit)
{
    DenseMatrix level = (a.array() == 0).cast<double>() * 1e9;
    for (Index k = 0; k < a.rows(); ++k) {
        for (Index i = k + 1; i < a.rows(); ++i) {
            for (Index j = k + 1; j < a.rows() && level(i, k) <= limit; ++j) {
                level(i, j) = std::min(level(i, j), level(i, k) + level(k, j) + 1);
            }
        }
    }
    return (level.array() <= limit).cast<double>();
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

class FactorizationsTest : public QObject {
    Q_OBJECT

private slots:
    void iluEqualsTheMatrixOnItsPattern()
    {
        const Folder folder;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            const DenseMatrix a = randomDominantMatrix(25, 0.1, seed);
            for (int level = 0; level <= 2; ++level) {
                const SetupPtr setup =
                    setUpFrom(folder.problem(a) + "method=ilu method.level=" + std::to_string(level));
                const DenseMatrix pattern = denseLevelPattern(a, level);
                const DenseMatrix lu = namedMatrixOf(*setup, "L") * namedMatrixOf(*setup, "U");
                QCOMPARE(static_cast<double>(levelsOfFill(setup->matrix().sparse(), level).nonZeros()),
                         pattern.sum());
                CHECK_NEAR(lu.cwiseProduct(pattern), a, 1e-13);
                CHECK_NEAR(namedMatrixOf(*setup, "remainder"), a - lu, 1e-13);
                CHECK_NEAR(approximateInverse(*setup->method), inverseOf(lu), 1e-13);
            }
        }
    }

    void fullFillGivesTheInverseInEveryOrdering()
    {
        for (const std::string& ordering : orderings) {
            for (const std::string method :
                 {"problem=convection method=ilu method.level=50", "method=ic method.level=50",
                  "problem=convection method=ilut method.rule=threshold method.tolerance=0"}) {
                const SetupPtr setup = setUpFrom(method + " problem.n=6 method.ordering=" + ordering);
                CHECK_NEAR(approximateInverse(*setup->method), inverseOf(denseMatrixOf(*setup)), 1e-11);
            }
        }
    }

    void minimumDegreeFillsLessThanTheNaturalOrder()
    {
        const auto entriesIn = [](const std::string& ordering) {
            return (namedMatrixOf(
                        *setUpFrom("problem.n=20 method=ilu method.level=500 method.ordering=" + ordering),
                        "L")
                        .array() != 0)
                .count();
        };
        QVERIFY(entriesIn("amd") < entriesIn("natural") / 2);
    }

    void modifiedIluKeepsTheRowSums()
    {
        for (const std::string& ordering : orderings) {
            const SetupPtr setup = setUpFrom(
                "problem=jumps problem.n=8 method=ilu method.level=1 method.modified=true method.ordering=" +
                ordering);
            const Vector ones = Vector::Ones(64);
            CHECK_NEAR(approximateInverse(*setup->method) * denseMatrixOf(*setup) * ones, ones, 1e-10);
        }
    }

    void incompleteCholeskyIsAFactorAndItsTranspose()
    {
        const SetupPtr setup = setUpFrom("problem=jumps problem.n=6 method=ic");
        const DenseMatrix l = namedMatrixOf(*setup, "L");
        CHECK_NEAR(namedMatrixOf(*setup, "U"), l.transpose(), 1e-12);
        CHECK_NEAR(approximateInverse(*setup->method), inverseOf(l * l.transpose()), 1e-12);
        CHECK_CONTAINS(refusalOf("problem=convection method=ic"), "symmetric");
    }

    void ilutAgreesWithEigens()
    {
        const Folder folder;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            const DenseMatrix a = randomDominantMatrix(60, 0.08, seed);
            const Eigen::IncompleteLUT<double> peer(Eigen::SparseMatrix<double>(a.sparseView()), 1e-3, 2);
            const SetupPtr setup = setUpFrom(
                folder.problem(a) + "method=ilut method.fill=2 method.tolerance=1e-3 method.ordering=amd");
            const Vector r = randomVector(60, seed);
            CHECK_NEAR(approximateInverse(*setup->method) * r, Vector(peer.solve(r)), 1e-13);
        }
    }

    void directSolveInvertsAndShowsItsFactors()
    {
        for (const std::string problem :
             {"jumps", "convection problem.scheme=central problem.epsilon=1e-3"}) {
            const SetupPtr setup = setUpFrom("method=direct problem.n=8 problem=" + problem);
            CHECK_NEAR(approximateInverse(*setup->method) * denseMatrixOf(*setup),
                       DenseMatrix::Identity(64, 64), 1e-11);
            CHECK_NEAR(namedMatrixOf(*setup, "L") * namedMatrixOf(*setup, "U"),
                       namedMatrixOf(*setup, "ordered"), 1e-11);
        }
    }

    void singularProblemsAreSolvedUpToAConstant()
    {
        for (const std::string method : {"direct", "ilu problem.dim=1"}) {
            const History history = runFrom("problem.boundary=neumann method=" + method).history();
            QCOMPARE(history.iterations(), 1);
            QVERIFY(history.steps.back().error < 1e-10);
        }
    }

    void aZeroPivotIsReportedWithItsRow()
    {
        const Folder folder;
        const DenseMatrix a{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}};
        for (const std::string method : {"ilu", "ic", "ilut method.rule=saad"}) {
            const History history = runFrom(folder.problem(a) + "method=" + method).history();
            QCOMPARE(history.status, Status::Breakdown);
            QCOMPARE(findingKinds(history), "zero-pivot");
            QVERIFY(history.findings[0].row == 2);
            CHECK_CONTAINS(history.findings[0].message, "row 2");
        }
        QCOMPARE(runFrom(folder.problem(a) + "method=direct").history().status, Status::Converged);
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

    void spaiOnTheLeftIsLeastSquaresByRows()
    {
        const SetupPtr setup = setUpFrom(
            "problem=cfd problem.n=6 problem.reynolds=30 method=spai krylov=gmres krylov.side=left");
        const DenseMatrix a = denseMatrixOf(*setup);
        const DenseMatrix gradient =
            (approximateInverse(*setup->method) * a - DenseMatrix::Identity(36, 36)) * a.transpose();
        CHECK_NEAR((a.array() != 0).select(gradient, 0), 0 * a, 1e-11);
    }

    void theStoryOfAFactorisationAddsUpToTheMatrix()
    {
        const SetupPtr setup = setUpFrom("problem=convection problem.n=6 method=ilu method.level=1");
        const EliminationStory story = storyOf(setup->anatomy.factorization());
        const DenseMatrix factors(*story.factors);
        const DenseMatrix lower = factors.triangularView<Eigen::UnitLower>();
        const DenseMatrix upper = factors.triangularView<Eigen::Upper>();
        CHECK_NEAR(DenseMatrix(lower * upper + DenseMatrix(*story.dropped)), denseMatrixOf(*setup), 1e-10);
        // Level 1 adds one diagonal on each side to the five-point pattern.
        QCOMPARE(story.levels->coeffs().maxCoeff(), 1.0);
        QCOMPARE(story.levels->sum(), 2.0 * 5 * 5);
    }

    void theStoryEndsAtABadPivot()
    {
        const Folder folder;
        const SetupPtr setup =
            setUpFrom(folder.problem(DenseMatrix{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}) + "method=ilu");
        const EliminationStory story = storyOf(setup->anatomy.factorization());
        QCOMPARE(story.record.badRow, 1);
        QCOMPARE(story.record.pivots[1], 0.0);
    }

    void theCostOfADirectSolveIsKnownBeforehand()
    {
        for (const char* words :
             {"problem.n=40", "problem.dim=3 problem.n=12", "problem=convection problem.n=40",
              "problem=convection problem.n=20 problem.scheme=central problem.epsilon=1e-6"}) {
            const OperatorPtr a = setUpFrom(std::string(words) + " method=none")->problem->matrix;
            const DirectCost cost = directCostOf(*a);
            const Stopwatch work;
            const MethodPtr direct = directSolver(a);
            QVERIFY2(work.flops() <= 1.2 * cost.flops &&
                         (cost.isUpperBound || work.flops() >= 0.8 * cost.flops),
                     words);
            const auto stored = static_cast<double>(direct->anatomy().storedEntries);
            QVERIFY2(stored <= 1.05 * cost.entries && (cost.isUpperBound || stored >= 0.9 * cost.entries),
                     words);
            QVERIFY(directSolverWithin({cost.flops, a->nonZeros()}, a) &&
                    !directSolverWithin({0.99 * cost.flops, a->nonZeros()}, a));
        }
    }

    void aDirectSolveInvertsAnyRegularMatrix()
    {
        for (unsigned seed = 1; seed <= 24; ++seed) {
            const DenseMatrix random = randomDominantMatrix(20, 0.2, seed);
            const DenseMatrix definite = random * random.transpose();
            const std::array<DenseMatrix, 4> kinds = {definite, -definite,
                                                      definite - 9 * DenseMatrix::Identity(20, 20),
                                                      random.rowwise().reverse()};
            const DenseMatrix& a = kinds.at(seed % 4);
            const MethodPtr direct = directSolver(std::make_shared<Operator>(share(a.sparseView())));
            CHECK_NEAR(DenseMatrix(approximateInverse(*direct) * a), DenseMatrix::Identity(20, 20), 1e-10);
            const std::vector<NamedMatrix> shown = direct->anatomy().matrices;
            CHECK_NEAR(DenseMatrix(DenseMatrix(*shown.at(1).matrix()) * DenseMatrix(*shown.at(2).matrix())),
                       DenseMatrix(*shown.at(3).matrix()), 1e-10);
        }
    }
};

QTEST_APPLESS_MAIN(FactorizationsTest)
#include "test_factorizations.moc"
