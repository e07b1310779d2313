#include "tests/support/checks.h"

#include "workbench/documents/document.h"
#include "workbench/study/measurer.h"
#include "workbench/study/pinned_run.h"
#include "workbench/study/study_run.h"
#include "workbench/study/sweep.h"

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

} // namespace

class SweepsAndPinsTest : public QObject {
    Q_OBJECT

private slots:
    void aRunThatFailsIsNotTheLeastOfAStudy()
    {
        const Study study = parseStudy(R"({"version": 2, "title": "SOR", "tables": [{"title": "Steps",
            "settings": "problem.n=15 method=gauss-seidel stop.iterations=100", "rows": [{"label": "15"}],
            "columns": [{"label": "best", "settings": "method.omega=1.7"},
                {"label": "first", "over": ["method.omega=1", "method.omega=1.7"], "take": "least"},
                {"label": "last", "over": ["method.omega=1.7", "method.omega=1"], "take": "least"},
                {"label": "worst", "over": ["method.omega=1.7", "method.omega=1"]}]}]})",
                                       "");
        const std::vector<CellResult> cells = runStudy(study, {}).front().front();
        QVERIFY(cells[0].value < 100);
        QCOMPARE(cells[1].value, cells[0].value);
        QCOMPARE(cells[1].remark, "");
        QCOMPARE(cells[2].value, cells[0].value);
        QCOMPARE(cells[3].remark, "> 100");
    }

    void aStudyTellsTheTwoConditionNumbersApart()
    {
        // That of the 1D Laplacian is cot²(π h / 2), and its incomplete factors are complete.
        Measurer measurer(Experiment("problem.dim=1 problem.n=15 method=ic krylov=cg"));
        CHECK_NEAR(measurer.evaluate("condition_number", {}), std::pow(std::tan(std::numbers::pi / 32), -2),
                   1e-8);
        CHECK_NEAR(measurer.evaluate("preconditioned_condition_number", {}), 1, 1e-10);
    }

    void aBoundIsNeitherAValueNorARefutation()
    {
        const Study study = parseStudy(R"({"version": 2, "title": "Jacobi", "tables": [{"title": "Steps",
            "settings": "problem.n=15 method=jacobi stop.iterations=100",
            "columns": [{"label": "far"}, {"label": "near"}, {"measure": "steps/problem_n"}],
            "rows": [{"label": "15", "expected": [400, 50, null]}]}]})",
                                       "");
        const std::vector<CellResult> cells = runStudy(study, {}).front().front();
        QVERIFY(cells[0].remark == "> 100" && !cells[0].agrees.has_value());
        QVERIFY(cells[1].agrees == false);
        QCOMPARE(cells[2].remark, "not converged");

        Measurer neumann(Experiment("problem=custom problem.n=8 problem.left=neumann problem.right=neumann "
                                    "problem.top=neumann problem.bottom=neumann"));
        QVERIFY(std::isnan(neumann.evaluate("condition_number")) && neumann.remark() == "singular");
    }

    void eachGapOfASweepHasItsOwnReason()
    {
        const SweepResult result =
            sweepOf("problem.n=7 method=jacobi stop.iterations=300", "method.omega=0.1:1.9:3", "iterations");
        QCOMPARE(result.obstacles, std::vector<std::string>({"> 300", "", "diverged"}));
        CHECK_CONTAINS(result.obstacle, "diverged");
        CHECK_CONTAINS(result.obstacle, "> 300");
    }

    void filesOfOneNameAreToldApartByTheirFolders()
    {
        const std::vector<std::string> names =
            namesByDifference({Experiment("problem=file problem.path=/x/a/K.mtx method=ilu"),
                               Experiment("problem=file problem.path=/x/b/K.mtx method=ilu"),
                               Experiment("problem=file problem.path=/x/b/M.mtx method=ilu")});
        QCOMPARE(names, std::vector<std::string>({"a/K.mtx", "b/K.mtx", "M.mtx"}));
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
};

QTEST_APPLESS_MAIN(SweepsAndPinsTest)
#include "test_sweeps_and_pins.moc"
