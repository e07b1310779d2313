#include "tests/support/checks.h"

#include "solvers/analysis/local_fourier.h"
#include "solvers/io/matrix_market.h"
#include "solvers/linalg/ordering.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/study/study_run.h"
#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// NaN, which fails every comparison, unless the run converges.
double stepsFor(const std::string& words)
{
    const History history = runFrom("stop.tolerance=1e-4 " + words).history();
    return history.status == Status::Converged ? static_cast<double>(history.iterations()) : std::nan("");
}

double stationaryTolerance(int steps)
{
    return std::max(1.0, 0.03 * steps);
}

double krylovTolerance(int steps)
{
    return std::max(2.0, 0.1 * steps);
}

} // namespace

class CfdSolversTest : public QObject {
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
        QCOMPARE(results.size(), 6U);
        for (const TableResults& table : results) {
            QCOMPARE(table.size(), &table == &results.back() ? 4U : 11U);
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

    void bandLuIsExactInOneStep()
    {
        for (const std::string words : {"problem.n=128", "problem.n=128 problem.boundary=neumann",
                                        "problem.n=64 problem.reynolds=100"}) {
            const Run run = runFrom("problem=cfd method=band-lu " + words);
            QCOMPARE(run.history().iterations(), 1);
            CHECK_NEAR(run.solution(), run.setup()->problem->solution.value(), 1e-11);
        }
        const SetupPtr pivoted = setUpFrom("problem=cfd method=band-lu problem.n=128 problem.reynolds=100");
        CHECK_NEAR(pivoted->bytes() / 1e6, 8 * (3 * 128 + 1) * 128 * 128 / 1e6, 2);
    }

    void steepestDescentNeedsAMinimum()
    {
        const Folder folder;
        const Run run = runFrom(folder.problem(DenseMatrix{{1, 0}, {0, -2}}, Eigen::Vector2d(1, 1)) +
                                " method=none krylov=steepest-descent");
        QCOMPARE(run.history().status, Status::Breakdown);
        QCOMPARE(findingKinds(run.history()), "indefinite");
    }

    void waveletsWithoutAGrid_data()
    {
        QTest::addColumn<int>("n");
        QTest::addColumn<QString>("variant");
        QTest::addColumn<QList<int>>("cycles");
        const std::map<std::string, std::vector<QList<int>>> table = {
            {"0", {{10, 4, 126}, {15, 4, 221}, {17, 5, 386}, {26, 7, 1052}}},
            {"100", {{4, 3, 21}, {5, 3, 35}, {6, 3, 64}, {10, 4, 211}}},
            {"shuffled", {{66, 65, 232}, {115, 115, 417}}}};
        for (const auto& [variant, rows] : table) {
            for (std::size_t k = 0; k < rows.size(); ++k) {
                const int n = std::array{32, 45, 64, 128}.at(k);
                QTest::addRow("%s, %d", variant.c_str(), n)
                    << n << QString::fromStdString(variant) << rows[k];
            }
        }
    }

    void waveletsWithoutAGrid()
    {
        QFETCH(const int, n);
        QFETCH(const QString, variant);
        QFETCH(const QList<int>, cycles);
        const bool isShuffled = variant == "shuffled";
        const SetupPtr model =
            setUpFrom(fmt::format("problem=cfd method=none problem.n={} problem.reynolds={}", n,
                                  isShuffled ? "0" : variant.toStdString()));
        Ordering order = naturalOrder(model->matrix().size());
        if (isShuffled) {
            const Vector start = Run(setUp(model->experiment.with("start=random"))).solution();
            std::ranges::sort(order, {}, [&](int unknown) { return start[unknown]; });
        }
        const Folder folder;
        const std::string file = fmt::format(
            "problem=file problem.grid=none problem.path={} problem.rhs={} krylov=none ",
            folder.write("a.mtx", toMatrixMarket(submatrix(model->matrix().sparse(), order, order))),
            folder.write("b.mtx", toMatrixMarket(Vector(model->problem->rhs(order)))));
        const std::string cycle = file + "method=multigrid method.smoother=ilu method.transfer=";
        CHECK_NEAR(stepsFor(cycle + "haar"), cycles[0], stationaryTolerance(cycles[0]));
        CHECK_NEAR(stepsFor(cycle + "daubechies"), cycles[1], stationaryTolerance(cycles[1]));
        CHECK_NEAR(stepsFor(file + "method=ilu"), cycles[2], stationaryTolerance(cycles[2]));
        const SetupPtr daubechies = setUpFrom(cycle + "daubechies");
        CHECK_NEAR(daubechies->anatomy.complexity(&Operator::nonZeros), isShuffled ? 13.5 : 3,
                   isShuffled ? 2 : 0.75);
        CHECK_CONTAINS(joined(daubechies->anatomy.notes), "times the entries of A");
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

QTEST_APPLESS_MAIN(CfdSolversTest)
#include "test_cfd_solvers.moc"
