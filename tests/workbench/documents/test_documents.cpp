#include "tests/support/checks.h"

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

class DocumentsTest : public QObject {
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

    void aVersionTwoFileOpensWithTheFilesThatItCarries()
    {
        const Folder folder;
        qputenv("XDG_CACHE_HOME", folder.path("cache").c_str());
        const Run carried = solve(openDocument(SOURCE_DIR "/tests/samples/figure-version-2.svg").experiment);
        qunsetenv("XDG_CACHE_HOME");
        QCOMPARE(carried.history().status, Status::Converged);
        QVERIFY(carried.setup()->matrix().isComplex());
        QVERIFY(openDocument(SOURCE_DIR "/tests/samples/experiment-version-2.json").experiment ==
                Experiment("problem=stokes problem.n=8 method=field-split method.schur=commutator "
                           "method.first=ilu krylov=minres"));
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

QTEST_APPLESS_MAIN(DocumentsTest)
#include "test_documents.moc"
