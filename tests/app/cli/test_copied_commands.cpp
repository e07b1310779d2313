#include "tests/support/window_driver.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <QJsonArray>
#include <QProcess>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Outcome runInShell(const std::string& command)
{
    QProcess shell;
    shell.start("sh", {"-c", QString::fromStdString("solverscope() { " + quotedForShell(PROGRAM) +
                                                    " \"$@\"; }; " + command)});
    const bool exited = shell.waitForFinished(120'000);
    return {exited ? shell.exitCode() : -1, shell.readAllStandardOutput().toStdString(),
            shell.readAllStandardError().toStdString()};
}

} // namespace

class CopiedCommandsTest : public QObject {
    Q_OBJECT

private slots:
    void aCopiedCommandGivesAnEqualExperimentWithEqualPins()
    {
        const Folder folder;
        const std::string matrix = folder.write("it's a \"matrix\" $HOME x=1.mtx",
                                                toMatrixMarket(setUpFrom("problem.n=7")->matrix().sparse()));
        const std::vector<Assignments> problems = {
            parseAssignments("problem=vortex problem.n=7"),
            parseAssignments("problem=convection"),
            parseAssignments("problem=cfd problem.n=8"),
            {{"problem", "file"}, {"problem.path", matrix}},
            {{"problem", "custom"}, {"problem.n", "7"}, {"problem.source", "1 + 2 * sin(x)"}}};
        const std::vector<std::string> solvers = {"method=multigrid", "method=ilu method.level=1",
                                                  "method=jacobi krylov=gmres krylov.restart=120",
                                                  "method.smoother=ilu", "krylov=gcr"};
        std::mt19937 generator(4);
        const auto randomExperiment = [&](std::size_t problem) {
            return Experiment().with(problems.at(problem)).with(solvers.at(generator() % solvers.size()));
        };
        for (std::size_t trial = 0; trial < 15; ++trial) {
            Document document{.experiment = trial < problems.size()
                                                ? Experiment().with(problems[trial])
                                                : randomExperiment(trial % problems.size())};
            for (std::size_t pin = 0; pin < trial % 3; ++pin) {
                document.pins.push_back(randomExperiment(3 + (trial + pin) % 2));
            }
            const std::string figure = folder.path(fmt::format("{}.svg", trial));
            const Outcome outcome = runInShell(commandFor(document) + " --export convergence=" + figure);
            const std::string what = commandFor(document) + "\n" + outcome.errors;
            QVERIFY2(outcome.exitCode == 0 || outcome.exitCode == 1, what.c_str());
            const Document reopened = openDocument(figure);
            QVERIFY2(reopened.experiment == document.experiment && reopened.pins == document.pins,
                     what.c_str());
        }
    }

    void keysAreCheckedAgainstTheSolverOfAFile()
    {
        const Folder folder;
        const QJsonObject settings =
            runProgram("run --json " +
                       folder.write("a.mtx", toMatrixMarket(setUpFrom("problem.n=7")->matrix().sparse())) +
                       " krylov.restart=120 method.level=1")
                .json()["settings"]
                .toObject();
        QCOMPARE(settings["krylov.restart"].toInt(), 120);
        QCOMPARE(settings["method.level"].toInt(), 1);
    }

    void everyFixCanBeAppendedToItsCommand()
    {
        SKIP_WITHOUT_SHARED_DATA();
        std::vector<std::string> commands = {"problem=convection method=multigrid",
                                             "problem=lshape method=amg",
                                             "problem=vortex krylov=cg",
                                             "problem=anisotropic problem.epsilon=0.001 stop.iterations=30",
                                             "method=jacobi method.omega=1.5",
                                             sharedFile("matrices/west0479.rua"),
                                             sharedFile("stuck/saddle.mtx")};
        for (const std::string name : {"penalty", "central", "helmholtz", "islands", "beam"}) {
            for (const char* solver :
                 {"", "method=amg krylov=none", "method.level=0 krylov.restart=5 stop.iterations=50"}) {
                commands.push_back(
                    fmt::format("{0}.mtx problem.rhs={0}_b.mtx {1}", sharedFile("stuck/" + name), solver));
            }
        }
        int fixes = 0;
        for (const std::string& command : commands) {
            const std::string printed = runInShell("solverscope run " + command).output;
            const QRegularExpression triedFix(R"(fix: (.*) \(converges in ([\d,]+) step)");
            for (const QRegularExpressionMatch& fix : triedFix.globalMatch(QString::fromStdString(printed))) {
                const std::string mended = command + " " + fix.captured(1).toStdString();
                const Outcome outcome = runInShell("solverscope run --json " + mended);
                QVERIFY2(outcome.exitCode == 0 &&
                             outcome.json()["iterations"].toInt() == fix.captured(2).remove(',').toInt(),
                         (mended + "\n" + outcome.errors).c_str());
                ++fixes;
            }
        }
        QVERIFY(fixes >= 12);
    }

    void withNoMethodEveryProblemConverges()
    {
        std::vector<std::string> problems;
        for (const std::string& name : builtInNamesOf(Family::Problem)) {
            if (name != "file") {
                problems.push_back("problem=" + name);
            }
        }
        std::mt19937 generator(8);
        std::uniform_real_distribution<double> uniform(0, 1);
        for (int trial = 0; trial < 24; ++trial) {
            problems.push_back(fmt::format(
                "problem=convection problem.epsilon={} problem.angle={} problem.n={}",
                std::pow(10, -4 * uniform(generator)), 360 * uniform(generator), 7 + generator() % 90));
        }
        for (const std::string& words : problems) {
            const Run run = solve(withSuitableSolver({}, parseAssignments(words)).experiment);
            QVERIFY2(run.history().status == Status::Converged && !run.history().isFalselyConverged(),
                     words.c_str());
        }
    }
};

QTEST_MAIN(CopiedCommandsTest)
#include "test_copied_commands.moc"
