#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/platform/files.h"
#include "workbench/documents/document.h"

#include <filesystem>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Experiment randomExperiment(std::mt19937& generator)
{
    Experiment experiment;
    for (int change = 0; change < 12; ++change) {
        const Field& field = experiment.fields()[generator() % experiment.fields().size()];
        const Parameter& parameter = field.parameter;
        if (!parameter.choices.empty()) {
            experiment = experiment.with(
                Assignments{{field.key, parameter.choices[generator() % parameter.choices.size()]}});
        } else if (parameter.type == Parameter::Type::Number) {
            const double value =
                std::uniform_real_distribution(parameter.range.lowest, parameter.range.highest)(generator);
            experiment = experiment.with(Assignments{{field.key, toText(value)}});
        }
    }
    return experiment;
}

} // namespace

class ExperimentTest : public QObject {
    Q_OBJECT

private slots:
    void aCommandLineRepeatsThePins()
    {
        const Experiment experiment("method=jacobi method.omega=0.5");
        const Document document{
            .experiment = experiment,
            .pins = {experiment.with("method=multigrid method.smoother=ilu problem.n=7")}};
        const std::string command = commandFor(document);
        const std::size_t start = command.find("--pin '") + 7;
        QVERIFY(experiment.with(command.substr(start, command.size() - start - 1)) == document.pins[0]);
    }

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
        for (const std::string& krylov : namesOf(Family::Krylov)) {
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

    void documentsSurviveARoundTrip()
    {
        std::mt19937 generator(1);
        for (int trial = 0; trial < 50; ++trial) {
            const Document document{randomExperiment(generator), {{"view.spectrum.show", "damping"}}};
            QVERIFY(parseDocument(toJson(document, "a.json"), "a.json") == document);
            QVERIFY(Experiment().with(document.experiment.changesFromDefault()) == document.experiment);
        }
    }

    void aVersionOneFileStillOpens()
    {
        const Document document = openDocument(SOURCE_DIR "/tests/samples/experiment-version-1.json");
        QVERIFY(document.experiment ==
                Experiment("problem=anisotropic problem.n=15 problem.epsilon=0.1 problem.angle=30 "
                           "method.cycle=W method.smoother=jacobi method.smoother.omega=0.7 "
                           "krylov=gmres krylov.side=left start=random seed=7 stop.tolerance=1e-6"));
        QCOMPARE(document.views.at("view.spectrum.show"), "damping");

        const Document pinned = openDocument(SOURCE_DIR "/tests/samples/experiment-version-1-pins.json");
        QCOMPARE(pinned.experiment.settings().text("problem.dxx"), "1 + x");
        QCOMPARE(pinned.experiment.settings().text("prepare.scaling"), "both");
        QVERIFY(pinned.pins == std::vector{Experiment("method=amg")});
    }

    void aFolderWithAnExperimentAndItsMatrixCanBeMoved()
    {
        const Folder folder;
        std::filesystem::create_directory(folder.path("old"));
        const std::string matrix =
            folder.write("old/a.mtx", "%%MatrixMarket matrix array real general\n1 1\n2\n");
        saveDocument(openDocument(matrix), folder.path("old/run.json"));
        std::filesystem::rename(folder.path("old"), folder.path("new"));
        QCOMPARE(solve(openDocument(folder.path("new/run.json")).experiment).history().status,
                 Status::Converged);
    }

    void badDocumentsAreExplained()
    {
        const auto errorIn = [](const std::string& json) {
            return inputErrorOf([&] { std::ignore = parseDocument(json, "a.json"); });
        };
        CHECK_CONTAINS(errorIn("{\"version\": 1,\n\"problem\": }"), "line 2");
        CHECK_CONTAINS(errorIn(R"({"version": 99})"), "newer");
        CHECK_CONTAINS(errorIn(R"({"name": "something else"})"), "version");
        CHECK_CONTAINS(errorIn(R"({"version": 1, "problem": {"nn": 3}})"),
                       "a.json: unknown key 'problem.nn'");
        CHECK_CONTAINS(errorIn(R"({"version": 1, "seed": 1, "Seed": 2})"), "twice");
        CHECK_CONTAINS(errorIn(R"({"version": 1, "seed": [1]})"), "array");
        CHECK_CONTAINS(errorIn(std::string(100'000, '[')), "nested");
    }
};

QTEST_APPLESS_MAIN(ExperimentTest)
#include "test_experiment.moc"
