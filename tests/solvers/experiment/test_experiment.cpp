#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"

#include <filesystem>

using namespace solverscope;
using namespace solverscope::testing;

class ExperimentTest : public QObject {
    Q_OBJECT

private slots:
    void theOrderOfKeysDoesNotMatter()
    {
        QVERIFY(Experiment("method.smoother.omega=0.7 method.smoother=jacobi") ==
                Experiment("method=multigrid method.smoother=jacobi method.smoother.omega=0.7"));
    }

    void aNewTypeKeepsTheGridSizeAndDropsTheRest()
    {
        const Experiment changed = Experiment("problem.n=63 method=jacobi method.omega=0.5")
                                       .with("problem=jumps method=gauss-seidel");
        QCOMPARE(changed.settings().integer("problem.n"), 63);
        QCOMPARE(changed.settings().number("method.omega"), 1.0);
    }

    void aWordStandsForAZeroThatIsNoAmount()
    {
        QVERIFY(Experiment("method.levels=3").with("method.levels=All") == Experiment("method.levels=0"));
        CHECK_CONTAINS(refusalOf("method.levels=many"), "from 0 to 30, or all");
        CHECK_CONTAINS(refusalOf("method.pre=all"), "not a number");
    }

    void badSettingsAreExplained()
    {
        CHECK_CONTAINS(refusalOf("problem=anisotropic problem.epsilom=1"), "did you mean 'problem.epsilon'");
        CHECK_CONTAINS(refusalOf("method.omega=1"), "did you mean 'method.smoother.omega'");
        CHECK_CONTAINS(refusalOf("method=jakobi"), "did you mean 'jacobi'");
        CHECK_CONTAINS(refusalOf("problem.dim=4"),
                       "problem.dim: '4' is out of range; give a whole number from 1 to 3");
        CHECK_CONTAINS(refusalOf("problem.n=2.5"), "fraction");
        CHECK_CONTAINS(refusalOf("stop.tolerance=nan"), "not a number");
        CHECK_CONTAINS(refusalOf("method=jacobi method.omega=0,8"), "decimal point");
        CHECK_CONTAINS(refusalOf("start=mode start.kx=32"), "from 1 to 31");
        CHECK_CONTAINS(refusalOf("problem"), "KEY=VALUE");
    }

    void whatCannotFitIsRefused()
    {
        CHECK_CONTAINS(refusalOf("problem.n=100000 problem.dim=3"),
                       "problem.n: a problem with 10¹⁵ unknowns would need");
        CHECK_CONTAINS(refusalOf("problem.n=4000 krylov=gmres krylov.restart=10000"), "memory");
    }

    void everyDefaultIsValid()
    {
        for (const Family family : {Family::Problem, Family::Method, Family::Krylov, Family::Start}) {
            for (const Description* about : descriptionsOf(family)) {
                for (const Parameter& parameter : about->parameters) {
                    QVERIFY2(parameter.help.ends_with('.') && !parameter.label.empty(),
                             parameter.name.c_str());
                    QVERIFY(parameter.type == Parameter::Type::Part ||
                            parameter.parse(parameter.name, toText(parameter.defaultValue)) ==
                                parameter.defaultValue);
                }
            }
        }
    }

    void runsEndInTheRightStatus_data()
    {
        QTest::addColumn<QString>("words");
        QTest::addColumn<QString>("status");
        QTest::addColumn<QString>("finding");
        QTest::newRow("healthy") << "" << "converged" << "";
        QTest::newRow("slow") << "method=jacobi" << "converged" << "";
        QTest::newRow("limit") << "method=jacobi stop.iterations=5" << "limit" << "";
        QTest::newRow("very slow")
            << "problem.dim=1 problem.n=1000 method=jacobi start=mode stop.iterations=500" << "limit" << "";
        QTest::newRow("divergence") << "method=jacobi method.omega=1.5" << "diverged" << "divergence";
        QTest::newRow("slow divergence") << "method=jacobi method.omega=1.01 start=random stop.iterations=600"
                                         << "diverged" << "divergence";
        QTest::newRow("no progress") << "method=jacobi method.omega=0" << "stalled" << "stagnation";
        QTest::newRow("eigenvalue -1") << "problem.n=8 problem.boundary=periodic method=jacobi start=random"
                                       << "stalled" << "stagnation";
        QTest::newRow("no solution") << "problem.boundary=neumann problem.source=one" << "stalled"
                                     << "stagnation";
        QTest::newRow("round-off") << "stop.tolerance=1e-30" << "stalled" << "round-off-floor";
        QTest::newRow("round-off under CG") << "stop.tolerance=0 krylov=cg" << "stalled" << "round-off-floor";
        QTest::newRow("b = 0 from a random start") << "problem.source=zero start=random" << "converged" << "";
    }

    void runsEndInTheRightStatus()
    {
        QFETCH(const QString, words);
        const History history = runFrom(words.toStdString()).history();
        QTEST(QString(nameOf(history.status)), "status");
        QTEST(QString::fromStdString(findingKinds(history)), "finding");
    }

    void overflowIsDivergence()
    {
        const Folder folder;
        const History history =
            runFrom(folder.problem(DenseMatrix{{1e-300, 1e300}, {1e300, 1e-300}}) + "method=gauss-seidel")
                .history();
        QCOMPARE(history.status, Status::Diverged);
        QCOMPARE(findingKinds(history), "not-finite");
    }

    void aZeroRightHandSideIsSolvedAtOnce()
    {
        for (const std::string& krylov : builtInNamesOf(Family::Krylov)) {
            const History history = runFrom("problem.source=zero krylov=" + krylov).history();
            QCOMPARE(history.status, Status::Converged);
            QCOMPARE(history.iterations(), 0);
        }
    }

    void theRateApproachesTheSpectralRadius()
    {
        CHECK_NEAR(runFrom("problem.n=15 method=gauss-seidel").history().rate(),
                   std::pow(std::cos(std::acos(-1.0) / 16), 2), 1e-6);
    }

    void theSeedAloneDecidesTheRandomStart()
    {
        const std::string words = "start=random stop.iterations=2 seed=";
        QVERIFY(runFrom(words + "5").solution() == runFrom(words + "5").solution());
        QVERIFY(runFrom(words + "5").solution() != runFrom(words + "6").solution());
    }

    void theSmallGridStaysInItsFamily()
    {
        QCOMPARE(onSmallGrid(Experiment("problem.n=1023")).value().settings().integer("problem.n"), 31);
        QCOMPARE(onSmallGrid(Experiment("problem.n=129")).value().settings().integer("problem.n"), 33);
        QCOMPARE(
            onSmallGrid(Experiment("problem.n=63 problem.dim=3")).value().settings().integer("problem.n"), 7);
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
};

QTEST_APPLESS_MAIN(ExperimentTest)
#include "test_experiment.moc"
