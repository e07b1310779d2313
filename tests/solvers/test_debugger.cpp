#include "tests/support/checks.h"

#include "solvers/analysis/blame.h"
#include "solvers/analysis/elimination_story.h"
#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/mode.h"
#include "solvers/experiment/inspector.h"
#include "solvers/experiment/recorder.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"
#include "workbench/study/pinned_run.h"
#include "workbench/study/sweep.h"

#include <malloc.h>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

SweepResult sweepOf(const std::string& words, const std::string& ranges, const std::string& measure)
{
    Sweep sweep{Experiment(words), {}, measure};
    for (const Assignment& range : parseAssignments(ranges)) {
        sweep.axes.push_back(SweepAxis::parse(range, sweep.experiment));
    }
    return runSweep(sweep);
}

double bytesOnHeap()
{
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

} // namespace

class DebuggerTest : public QObject {
    Q_OBJECT

private slots:
    void fromAnEigenvectorTheErrorFallsByItsEigenvalue()
    {
        for (const std::string method : {"method=jacobi method.omega=0.8", "method=gauss-seidel",
                                         "method=ilu", "method.smoother=jacobi", "method=amg"}) {
            const std::string words = "problem.n=9 stop.iterations=4 stop.tolerance=0 " + method;
            const Eigenvalues eigenvalues = eigenvaluesOf(*setUpFrom(words));
            const auto real = std::ranges::find(eigenvalues.values, 0.0, [](Complex z) { return z.imag(); });
            const Run run = runFrom(words + " start=eigenvector start.real=" + formatExact(real->real()));
            for (int k = 1; k <= 4; ++k) {
                CHECK_NEAR(run.history().steps[k].error / run.history().steps[k - 1].error, std::abs(*real),
                           1e-6);
            }
        }
    }

    void theStagesAddUpToTheStep()
    {
        for (const std::string words :
             {"method.cycle=W", "method=amg", "problem=cfd method.transfer=haar", "method=ilum method.pre=1",
              "problem=iga problem.refine=3 method=p-multigrid"}) {
            const SetupPtr setup = setUpFrom(words + " start=random krylov=none");
            Recorder recorder(setup);
            recorder.step();
            const Vector start = *recorder.at(0)->x;
            const std::vector<Stage> stages = recorder.at(1)->stages;
            Inspector inspector(setup);
            std::vector<Inspection> seen;
            for (int k = 0; k < std::ssize(stages); ++k) {
                seen.push_back(inspector.inspect(start, k));
                QVERIFY(seen.back().stages == stages);
                QCOMPARE(seen.back().after.values.size(),
                         setup->anatomy.levels[seen.back().after.level].matrix->size());
            }
            QVERIFY2(seen.back().x == *recorder.at(1)->x, words.c_str());
            for (auto k = static_cast<int>(stages.size()) - 1; k >= 0; --k) {
                const Inspection again = inspector.inspect(start, k);
                QVERIFY(again.x == seen[k].x && again.after.values == seen[k].after.values);
            }
        }
    }

    void anExactCoarseSolveLeavesNoErrorOnItsLevel()
    {
        const SetupPtr setup = setUpFrom("problem.n=15 method.levels=2");
        const Inspection solve = Inspector(setup).inspect(randomVector(225, 1), 2);
        QCOMPARE(solve.stages[2].kind, Stage::Kind::Solve);
        QVERIFY(solve.before.values.norm() > 1e-3 && solve.after.values.norm() < 1e-12);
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

    void anisotropyIsBlamedOnThePointSmoother()
    {
        const SetupPtr setup = setUpFrom("problem=anisotropic problem.epsilon=1e-3");
        const Blame blame = assignBlame(*setup);
        QCOMPARE(blame.culprit, Blame::Culprit::Smoother);
        QCOMPARE(blame.level, 0);
        // The strong direction is y.
        const FrequencyMap spectrum = fittedSpectrum(*setup->matrix().grid(), blame.slowest).amplitudes;
        Index peak = 0;
        spectrum.values.maxCoeff(&peak);
        QVERIFY(spectrum.frequency(peak)[0] > 1 && spectrum.frequency(peak)[1] < 0.2);
        QCOMPARE(assignBlame(*setUpFrom("")).culprit, Blame::Culprit::Nobody);
    }

    void jumpsThatTheCoarseGridsMissAreBlamedOnThem()
    {
        QCOMPARE(assignBlame(*setUpFrom("problem=jumps problem.contrast=1e4")).culprit,
                 Blame::Culprit::CoarseCorrection);
    }

    void theNormsOfPowersAreSingularValues()
    {
        const SetupPtr setup =
            setUpFrom("problem=convection problem.n=6 problem.angle=200 method=gauss-seidel");
        const DenseMatrix e = iterationMatrix(*setup->method);
        DenseMatrix power = e;
        int exponent = 1;
        for (const auto& [k, norm] : normsOfPowers(*setup->method)) {
            for (; exponent < k; ++exponent) {
                power *= e;
            }
            CHECK_NEAR(norm / power.operatorNorm(), 1, 1e-4);
        }
        QVERIFY(exponent > 8);
    }

    void aSweepFindsTheOptimalRelaxation()
    {
        const SweepResult sor = sweepOf("problem.n=15 method=gauss-seidel", "method.omega=1:1.95", "radius");
        CHECK_NEAR(sor.best.value().at[0], 2 / (1 + std::sin(std::numbers::pi / 16)), 1e-4);
        const SweepResult jacobi = sweepOf("method=jacobi", "method.omega=0.33:1:9", "smoothing");
        CHECK_NEAR(jacobi.best.value().at[0], 0.8, 1e-4);
        CHECK_NEAR(jacobi.best.value().value, 0.6, 1e-4);
    }

    void aMapHoldsTheRadiusOfEveryPair()
    {
        const SweepResult map = sweepOf("method=jacobi", "method.omega=0.5:1:3 problem.n=3:7:2", "radius");
        for (int k = 0; k < 6; ++k) {
            CHECK_NEAR(map.values[k].value(),
                       1 - (0.5 + 0.25 * (k % 3)) * (1 - std::cos(std::numbers::pi / (k < 3 ? 4 : 8))),
                       1e-10);
        }
    }

    void aMalformedSweepIsRefusedByName()
    {
        for (const std::string range :
             {"method.omega=1", "method.omega=1:x", "method.omega=0:1:5:log", "method.omega=1:1",
              "method.omega=1:1.5:1", "method=1:2", "method.omegaa=1:2"}) {
            CHECK_CONTAINS(inputErrorOf([&] { sweepOf("method=jacobi", range, "rate"); }), "method");
        }
    }

    void pinsAreNamedByWhatDiffersAndAreSaved()
    {
        const Document document{.pins = {Experiment("method.cycle=W"), Experiment("method.cycle=F")}};
        QCOMPARE(namesByDifference(document.pins), (std::vector<std::string>{"cycle W", "cycle F"}));
        QVERIFY(parseDocument(toJson(document, "a.json"), "a.json") == document);
        QCOMPARE(runPinned(document.pins[0])->history.iterations(),
                 runFrom("method.cycle=W").history().iterations());
    }

    void memoryStaysBoundedOverAHundredThousandSteps()
    {
        // To keep every iterate would take 13 GB.
        Recorder recorder(
            setUpFrom("problem.n=127 method=jacobi method.omega=0.1 stop.iterations=100000 stop.tolerance=0"),
            20e6);
        const double before = bytesOnHeap();
        recorder.finish();
        QCOMPARE(recorder.run().history().iterations(), 100'000);
        QVERIFY(bytesOnHeap() - before < 30e6);
    }
};

QTEST_APPLESS_MAIN(DebuggerTest)
#include "test_debugger.moc"
