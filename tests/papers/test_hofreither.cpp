#include "tests/support/checks.h"

#include "solvers/methods/multilevel/spline_splitting.h"
#include "solvers/platform/files.h"
#include "workbench/doctor/doctor.h"
#include "workbench/study/measurer.h"
#include "workbench/study/study_run.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string splinesOnSquare = "problem=iga problem.geometry=square problem.equation=sine";
const std::string massCycle = " method=multigrid method.smoother=scms";

/// Of K v = λ M v, by the power method on high powers.
double largestPencilValue(const DenseMatrix& k, const DenseMatrix& m)
{
    DenseMatrix power = inverseOf(m) * k;
    for (int squaring = 0; squaring < 30; ++squaring) {
        power = DenseMatrix(power * power).normalized();
    }
    const Vector v = power * randomVector(m.rows(), 1);
    return v.dot(k * v) / v.dot(m * v);
}

} // namespace

class HofreitherTest : public QObject {
    Q_OBJECT

private slots:
    void theSplittingRemovesTheOutliers()
    {
        const DenseMatrix largest{{9.5148, 10.0000}, {9.4500, 14.5705}, {9.0786, 24.5076}, {9.3512, 39.3385}};
        for (int p = 2; p <= 5; ++p) {
            const SplineSplitting splitting = splittingOf(SplineBasis::uniform(p, 16));
            const DenseMatrix m = *splitting.mass;
            const DenseMatrix k = *splitting.stiffness;
            const DenseMatrix inner = *splitting.inner;
            QCOMPARE(inner.cols() + splitting.outer.cols(), 14 + p);
            CHECK_NEAR(DenseMatrix(inner.transpose() * m * splitting.outer).norm(), 0, 1e-12);
            CHECK_NEAR(largestPencilValue(inner.transpose() * k * inner, inner.transpose() * m * inner) / 256,
                       largest(p - 2, 0), 1e-3);
            CHECK_NEAR(largestPencilValue(k, m) / 256, largest(p - 2, 1), 1e-3);
        }
        const DenseMatrix quartic = *splittingOf(SplineBasis::uniform(4, 16)).inner;
        CHECK_NEAR(quartic.col(0).head(3) / quartic(2, 0), Eigen::Vector3d(0, 2.0 / 11, 1), 1e-14);
    }

    void theSmootherAndItsCycleOnTheSquare()
    {
        const DenseMatrix expected{
            {7.088888, 0.5937}, {10.11125, 0.5130}, {16.91879, 0.4026}, {21.93085, 0.3235}};
        for (int p = 2; p <= 5; ++p) {
            const std::string words =
                fmt::format("{} problem.refine=3 problem.degree={}", splinesOnSquare, p);
            const DenseMatrix b = approximateInverse(*setUpFrom(words + " method=scms")->method);
            CHECK_NEAR(b.sum() / expected(p - 2, 0), 1, 1e-6);
            CHECK_NEAR(b, b.transpose(), 1e-11);
            CHECK_NEAR(eigenvaluesOf(*setUpFrom(words + massCycle)).radius, expected(p - 2, 1), 0.002);
        }
    }

    void theLargestEigenvalueDecidesOnTheDamping()
    {
        const std::map<std::string, std::array<double, 4>> largest = {
            {splinesOnSquare, {1.25, 1.22, 1.23, 1.23}},
            {"problem=iga", {2.10, 2.39, 2.54, 2.81}},
            {"problem=iga problem.preset=published-annulus", {2.33, 2.93, 2.97, 3.41}}};
        for (const auto& [problem, values] : largest) {
            for (int p = 2; p <= 5; ++p) {
                // With τ = 2, the radius is 2λ − 1.
                const SetupPtr setup = setUpFrom(fmt::format(
                    "{} problem.refine=5 problem.degree={} method=scms method.omega=2", problem, p));
                CHECK_NEAR((eigenvaluesOf(*setup).radius + 1) / 2, values.at(p - 2), 0.01);
            }
        }
        const Run run = runFrom("problem=iga problem.degree=3 start=random" + massCycle);
        QCOMPARE(run.history().status, Status::Diverged);
        const Diagnosis first = diagnose(*run.setup(), run.history()).at(0);
        QCOMPARE(first.finding.kind, "damping");
        QVERIFY(run.setup()->experiment.with(first.fix).settings().number("method.smoother.omega") < 1);
    }

    void theTablesOfCycles()
    {
        Study study = parseStudy(readFile(SOURCE_DIR "/resources/studies/tielen.json"), "tielen");
        std::erase_if(study.tables,
                      [](const StudyTable& table) { return !table.title.starts_with("h- against"); });
        int compared = 0;
        for (const TableResults& table : runStudy(study, {})) {
            for (const std::vector<CellResult>& row : table) {
                for (const CellResult& cell : row) {
                    QVERIFY2(cell.agrees.value_or(true),
                             (toWords(cell.settings) + " gave " + toText(cell.value)).c_str());
                    compared += cell.agrees ? 1 : 0;
                }
            }
        }
        QCOMPARE(compared, 60);
    }

    void theScaleAndTheVariantsOfTheCycle()
    {
        const std::map<std::string, std::array<int, 4>> counts = {
            {"method.smoother.delta=0.09", {65, 65, 62, 60}},
            {"method.smoother.delta=0.18", {31, 31, 29, 28}},
            {"method.cycle=W", {48, 48, 46, 44}},
            {"method.coarse=galerkin", {48, 48, 46, 44}}};
        const std::string words =
            splinesOnSquare + massCycle + " problem.refine=5 start=random stop.relative=start ";
        for (const auto& [change, cycles] : counts) {
            for (int p = 2; p <= 5; ++p) {
                CHECK_NEAR(
                    runFrom(fmt::format("{}{} problem.degree={}", words, change, p)).history().iterations(),
                    cycles.at(p - 2), 1);
            }
        }
        QCOMPARE(runFrom(words + "method.smoother.delta=0.22").history().status, Status::Diverged);
        QCOMPARE(setUpFrom(words + "problem.degree=3")->anatomy.levels.back().name, "p = 3, h = 1/2");
        QCOMPARE(setUpFrom(words + "problem.degree=4")->anatomy.levels.back().name, "p = 4, h = 1/4");
    }

    void whatItCannotSmoothIsRefused()
    {
        CHECK_CONTAINS(refusalOf("method.smoother=scms"), "needs splines");
        CHECK_CONTAINS(refusalOf("problem=iga problem.split=2" + massCycle), "a single patch");
        CHECK_CONTAINS(refusalOf("problem=iga problem.degree=1" + massCycle), "degree 2 or more");
        CHECK_CONTAINS(refusalOf("problem=iga problem.refine=1 method=scms"), "more elements");
        QCOMPARE(runFrom("problem=iga problem.split=2 method=multigrid").history().status, Status::Converged);
    }

    void furtherRightHandSidesAreReallySolved()
    {
        // A direct solver takes one step for each, and CG without a preconditioner fewer for a symmetric
        // source.
        QCOMPARE(Measurer(Experiment("method=direct")).evaluate("iterations_for_10"), 10.0);
        Measurer cg(Experiment("problem.n=15 problem.source=one method=none krylov=cg"));
        QCOMPARE(cg.evaluate("iterations_for_1"), cg.evaluate("iterations"));
        QVERIFY(cg.evaluate("iterations_for_10") > 12 * cg.evaluate("iterations"));
        QVERIFY(
            std::isnan(Measurer(Experiment("method=jacobi stop.iterations=3")).evaluate("seconds_for_2")));
    }
};

QTEST_APPLESS_MAIN(HofreitherTest)
#include "test_hofreither.moc"
