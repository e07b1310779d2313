#include "tests/support/checks.h"

#include "workbench/doctor/doctor.h"
#include "workbench/doctor/race.h"
#include "workbench/doctor/trial.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

std::string penaltySystem()
{
    return "problem=file problem.path=" + sharedFile("stuck/penalty.mtx") +
           " problem.rhs=" + sharedFile("stuck/penalty_b.mtx");
}

Diagnosis firstDiagnosisOf(const Run& run)
{
    return diagnose(*run.setup(), run.history()).at(0);
}

} // namespace

class FalseConvergenceTest : public QObject {
    Q_OBJECT

private slots:
    void aPenaltyHidesTheResidualAndTheFixFindsTheAnswer()
    {
        SKIP_WITHOUT_SHARED_DATA();
        const Run run = runFrom(penaltySystem() + " method=ilu krylov=gmres");
        QVERIFY(run.history().status == Status::Converged && run.history().iterations() == 1);
        const Diagnosis diagnosis = firstDiagnosisOf(run);
        QCOMPARE(diagnosis.finding.kind, "false-convergence");
        QCOMPARE(toWords(diagnosis.fix), "stop.norm=scaled");
        const Run fixed = solve(run.setup()->experiment.with(diagnosis.fix));
        CHECK_NEAR(fixed.solution()[144], 2.234458, 0.5e-6);
        QCOMPARE(findingKinds(fixed.history()), "");
    }

    void aLooseToleranceDoesNotHideIt()
    {
        SKIP_WITHOUT_SHARED_DATA();
        QVERIFY(runFrom(penaltySystem() + " method=ilu krylov=gmres stop.tolerance=1e-2")
                    .history()
                    .isFalselyConverged());
    }

    void aScaledResidualDoesNotHideIt()
    {
        // Heat conduction with a stiff inclusion, too ill-conditioned to have a reference solution.
        constexpr Index n = 30;
        const auto isInside = [](Index p) { return p % n / 10 == 1 && p / n / 10 == 1; };
        const auto resistanceAt = [&](Index p) { return isInside(p) ? 1e-10 : 1; };
        DenseMatrix a = DenseMatrix::Zero(n * n, n * n);
        for (Index p = 0; p < n * n; ++p) {
            a(p, p) += p % n == 0 ? 2 : 0;
            for (const Index q : {(p + 1) % n == 0 ? n * n : p + 1, p + n}) {
                if (q < n * n) {
                    const std::array ends = {p, q};
                    a(ends, ends) += 2 / (resistanceAt(p) + resistanceAt(q)) * DenseMatrix{{1, -1}, {-1, 1}};
                }
            }
        }
        const Folder folder;
        const std::string words = folder.problem(a, Vector::Ones(n * n)) + "method=ilu stop.norm=scaled ";
        // SciPy's direct solve has its peak at 361.4.
        const Run wrong = runFrom(words + "krylov=gmres");
        QVERIFY(wrong.solution().maxCoeff() < 200 && wrong.history().isFalselyConverged());
        const Run right = runFrom(words + "krylov=cg");
        CHECK_NEAR(right.solution().maxCoeff(), 361.4, 0.2);
        QCOMPARE(findingKinds(right.history()), "");

        // In the plain norm no experiment can meet the tolerance, so none rules anything out.
        const Run stuck = runFrom(words + "krylov=gmres stop.norm=true doctor.seconds=600");
        const std::vector<Diagnosis> diagnoses = diagnose(*stuck.setup(), stuck.history());
        QVERIFY(std::ranges::count(diagnoses, "round-off-floor",
                                   [](const Diagnosis& one) { return one.finding.kind; }) == 1);
        QVERIFY(std::ranges::all_of(diagnoses, [](const Diagnosis& one) { return one.ruledOut.empty(); }));
        CHECK_NEAR(solve(stuck.setup()->experiment.with(diagnoses.front().fix)).solution().maxCoeff(), 361.4,
                   0.5);
        QVERIFY(eigenvaluesOf(*stuck.setup()).nullSpace.empty());
    }

    void aFieldInSmallUnitsIsJudgedByItself()
    {
        // The first field has a diagonal matrix, which Jacobi solves at once.
        constexpr Index n = 20;
        const DenseMatrix line = denseMatrixOf(*setUpFrom("problem.dim=1 problem.n=20"));
        DenseMatrix a = DenseMatrix::Identity(2 * n, 2 * n);
        a.bottomRightCorner(n, n) = line;
        Vector b = Vector::Constant(2 * n, 300);
        b.tail(n).setConstant(1e-9);
        const Folder folder;
        const Run run =
            runFrom(folder.problem(a, b) + "problem.block=2 problem.numbering=by-field method=jacobi");
        QVERIFY(run.history().iterations() == 1 && run.history().isFalselyConverged());
        CHECK_CONTAINS(run.history().findings.back().message, "in the field u2");
        QVERIFY(!solve(run.setup()->experiment.with("method=direct")).history().isFalselyConverged());
    }

    void aFieldThatIsZeroButForRoundingIsNotJudged()
    {
        constexpr Index n = 144;
        const DenseMatrix plane = denseMatrixOf(*setUpFrom("problem.n=12"));
        DenseMatrix a(2 * n, 2 * n);
        a << plane, 1e-17 * plane, 1e-17 * plane, 0.01 * plane;
        Vector b = Vector::Zero(2 * n);
        b.head(n).setOnes();
        const Folder folder;
        const Run run =
            runFrom(folder.problem(a, b) + "problem.block=2 problem.numbering=by-field method=ilu "
                                           "krylov=gmres start=random");
        QVERIFY(run.history().status == Status::Converged && !run.history().isFalselyConverged());
    }

    void noNormHidesAnAnswerThatTinyColumnsLeaveOpen()
    {
        // In b = A·(1, …, 1) the smallest columns are lost in the rounding of the largest.
        const Vector units = (23 * randomVector(144, 7)).array().exp();
        const Folder folder;
        const Run run = runFrom(
            folder.problem(denseMatrixOf(*setUpFrom("problem.n=12")) * units.asDiagonal()) + "method=direct");
        QVERIFY((run.solution().array() - 1).abs().maxCoeff() > 1);
        QVERIFY(run.history().isFalselyConverged());
    }

    void theFixForTinyColumnsIsRightThoughTheSolutionIsUnknown()
    {
        Vector units = Vector::Ones(144);
        units.tail(72).setConstant(1e-10);
        const DenseMatrix a = denseMatrixOf(*setUpFrom("problem.n=12")) * units.asDiagonal();
        const Vector solution = randomVector(144, 3);
        const Folder folder;
        for (const std::string solver : {"method=none", "method=ilut stop.norm=scaled"}) {
            const Run run = runFrom(folder.problem(a, a * solution) + solver +
                                    " krylov=gmres krylov.restart=200 doctor.seconds=600");
            QVERIFY((run.solution() - solution).norm() > 0.1 * solution.norm());
            const Diagnosis diagnosis = firstDiagnosisOf(run);
            QCOMPARE(diagnosis.finding.kind, "false-convergence");
            const Run fixed = solve(run.setup()->experiment.with(diagnosis.fix));
            QVERIFY((fixed.solution() - solution).norm() < 1e-3 * solution.norm());
        }
    }

    void tinyColumnsOfASingularMatrixRaiseNoAlarm()
    {
        DenseMatrix floating = denseMatrixOf(*setUpFrom("problem.n=14"));
        floating.diagonal() -= floating.rowwise().sum().eval();
        for (unsigned seed = 0; seed < 12; ++seed) {
            const Vector units = (randomVector(196, seed).array() > 0.4).select(1e-6, Vector::Ones(196));
            const Folder folder;
            const Run run = runFrom(
                folder.problem(floating * units.asDiagonal(), floating * randomVector(196, seed + 50)) +
                "method=ilu krylov=gmres krylov.restart=200");
            QVERIFY(run.history().status == Status::Converged && !run.history().isFalselyConverged());
        }
    }

    void aTrialThatOnlyItsOwnNormHasStoppedIsNoSuccess()
    {
        const SetupPtr setup =
            setUpFrom("problem=jumps problem.contrast=1e8 problem.source=one method=jacobi krylov=gmres "
                      "krylov.restart=300 krylov.side=left stop.norm=preconditioned stop.tolerance=1e-3");
        QCOMPARE(runTrial(setup->experiment, *setup, {.patience = INFINITY}).status, "false-convergence");
    }

    void aStiffLinkIsNotCalledInconsistent()
    {
        const Folder folder;
        DenseMatrix a = denseMatrixOf(*setUpFrom("problem.dim=1 problem.n=20"));
        a.block(9, 9, 2, 2) += 1e14 * DenseMatrix{{1, -1}, {-1, 1}};
        const Run run = runFrom(folder.problem(a) + "method=jacobi method.omega=0.5");
        QVERIFY(run.history().status != Status::Converged);
        for (const Diagnosis& diagnosis : diagnose(*run.setup(), run.history())) {
            QVERIFY(diagnosis.finding.kind != "inconsistent");
        }
    }

    void theRaceCountsOnlyRightAnswers()
    {
        SKIP_WITHOUT_SHARED_DATA();
        int winners = 0;
        for (const Contender& contender : raceSolvers(Experiment(penaltySystem()), 60)) {
            if (contender.outcome.status == "converged") {
                ++winners;
                CHECK_NEAR(solve(contender.experiment).solution()[144], 2.234458, 1e-4);
            }
        }
        QVERIFY(winners > 0);
    }

    void aWrongAnswerIsAlwaysReportedAndMended()
    {
        const Folder folder;
        std::mt19937 generator(2);
        std::uniform_real_distribution<double> uniform(0, 1);
        const DenseMatrix laplacian = denseMatrixOf(*setUpFrom("problem.n=12"));
        int reported = 0;
        for (int trial = 0; trial < 24; ++trial) {
            // Identity rows beside entries that are smaller by up to 14 decades.
            const double unit = trial == 0 ? 1e-12 : std::pow(10, -14 * uniform(generator));
            DenseMatrix a = unit / laplacian(0, 0) * laplacian;
            Vector b = unit * randomVector(a.rows(), trial);
            for (Index row = 0; row < 12; ++row) {
                a.row(row) = Vector::Unit(a.cols(), row);
                b[row] = 1;
            }
            const Vector scales = a.diagonal().cwiseInverse();
            const Vector exact = inverseOf(scales.asDiagonal() * a) * scales.cwiseProduct(b);
            const auto errorOf = [&](const Run& run) {
                return (run.solution() - exact).norm() / exact.norm();
            };
            const std::array solvers = {"method=ilu krylov=gmres", "method=jacobi krylov=bicgstab",
                                        "method=gauss-seidel"};
            const Run run = runFrom(folder.problem(a, b) + solvers.at(trial % 3));
            const std::string what =
                fmt::format("{} in units of {}: error {}", solvers.at(trial % 3), unit, errorOf(run));
            QVERIFY2(run.history().isFalselyConverged() ? errorOf(run) > 1e-7 : errorOf(run) < 1e-3,
                     what.c_str());
            if (run.history().isFalselyConverged()) {
                ++reported;
                QVERIFY2(errorOf(solve(run.setup()->experiment.with(firstDiagnosisOf(run).fix))) < 1e-5,
                         what.c_str());
            }
        }
        QVERIFY(reported >= 8);
    }

    void scaledRowsAreBlamedWhereAlgebraicMultigridDiverges()
    {
        const Run run = runFrom("problem=lshape method=amg");
        QVERIFY(run.history().status != Status::Converged);
        const Diagnosis diagnosis = firstDiagnosisOf(run);
        QCOMPARE(diagnosis.finding.kind, "bad-scaling");
        for (const std::string size : {"8", "20", "75"}) {
            const Run fixed = solve(run.setup()->experiment.with(diagnosis.fix).with("problem.n=" + size));
            QVERIFY2(fixed.history().status == Status::Converged && fixed.history().iterations() < 30,
                     size.c_str());
        }
    }
};

QTEST_MAIN(FalseConvergenceTest)
#include "test_false_convergence.moc"
