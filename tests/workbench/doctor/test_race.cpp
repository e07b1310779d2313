#include "tests/support/checks.h"

#include "solvers/io/matrix_market.h"
#include "workbench/doctor/race.h"
#include "workbench/documents/document.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// So much that the clock decides nothing.
constexpr double ampleSeconds = 600;

std::vector<std::string> settingsInOrder(const Ranking& ranking)
{
    std::vector<std::string> words;
    std::ranges::transform(ranking, std::back_inserter(words),
                           [](const Contender& one) { return toWords(one.settings()); });
    return words;
}

double residualOfRepeat(const Contender& contender)
{
    const Run again = solve(Experiment().with(contender.settings()));
    const Problem& problem = *again.setup()->problem;
    return (problem.rhs - problem.matrix->sparse() * again.solution()).norm() / problem.rhs.norm();
}

} // namespace

class RaceTest : public QObject {
    Q_OBJECT

private slots:
    void aSolverIsFoundForEveryPublicMatrix()
    {
        SKIP_WITHOUT_SHARED_DATA();
        std::vector<std::string> files = {"applications/acopf200.mat",    "applications/bar.mat",
                                          "applications/beam/A.IJ.00000", "applications/compflow6k.mat",
                                          "applications/haz_saddle.mat",  "applications/helmholtz_2D.mat",
                                          "applications/rajat19.mtx",     "applications/recirc_flow.mat"};
        for (const auto& row : readTabSeparated(sharedFile("matrices/expected.tsv"))) {
            if (row.at("cols") != "1") {
                files.push_back("matrices/" + row.at("file"));
            }
        }
        for (const std::string& file : files) {
            const Ranking ranking = raceSolvers(openDocument(sharedFile(file)).experiment, ampleSeconds);
            QVERIFY2(residualOfRepeat(ranking.at(0)) <= 1.001e-8, file.c_str());
        }
    }

    void aBareSystemGetsTheMethodThatIsMadeForIt_data()
    {
        QTest::addColumn<QString>("words");
        QTest::addColumn<QString>("method");
        QTest::newRow("elasticity") << "problem=elasticity problem.n=48" << "method=amg";
        QTest::newRow("stokes") << "problem=stokes problem.n=48" << "field-split";
    }

    void aBareSystemGetsTheMethodThatIsMadeForIt()
    {
        QFETCH(const QString, words);
        QFETCH(const QString, method);
        const SetupPtr model = setUpFrom(words.toStdString() + " method=none");
        const Folder folder;
        const Ranking ranking = raceSolvers(
            Experiment("problem=file problem.path=" +
                       folder.write("a.mtx", toMatrixMarket(model->matrix().sparse())) +
                       " problem.rhs=" + folder.write("b.mtx", toMatrixMarket(model->problem->rhs))),
            ampleSeconds);
        const auto best = std::ranges::find(ranking, false, &Contender::isDirect);
        CHECK_CONTAINS(toWords(best->settings()), method.toStdString());
        QVERIFY(residualOfRepeat(*best) <= 1.001e-8);
    }

    void theOrderIsTheSameEachTimeAndTheWinnerIsTuned()
    {
        const Experiment problem("problem=jumps problem.n=31");
        const Ranking ranking = raceSolvers(problem, ampleSeconds);
        QCOMPARE(settingsInOrder(raceSolvers(problem, 2 * ampleSeconds)), settingsInOrder(ranking));
        QVERIFY(std::ranges::any_of(ranking, [](const Contender& one) { return !one.tuning.empty(); }));
        QCOMPARE(std::ranges::count(ranking, true, &Contender::isDirect), 1);
        CHECK_CONTAINS(std::ranges::find(ranking, true, &Contender::isDirect)->title(), "not iterative");
    }

    void withoutTimeNothingIsFactorised()
    {
        const Ranking ranking =
            raceSolvers(Experiment("problem.dim=3 problem.n=40 problem.source=one"), 0.01);
        QCOMPARE(std::ranges::find(ranking, true, &Contender::isDirect)->outcome.steps, 0);
    }
};

QTEST_APPLESS_MAIN(RaceTest)
#include "test_race.moc"
