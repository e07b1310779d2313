#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"

using namespace solverscope;
using namespace solverscope::testing;

class EveryPairTest : public QObject {
    Q_OBJECT

private slots:
    void everyMethodRunsOrIsRefusedWithItsReason_data()
    {
        QTest::addColumn<QString>("problem");
        const std::map<std::string, QString> small = {
            {"iga", "problem.refine=2"}, {"lshape", "problem.n=3"}, {"file", ""}};
        for (const std::string& name : namesOf(Family::Problem)) {
            QTest::newRow(name.c_str()) << "problem=" + QString::fromStdString(name) + " " +
                                               (small.contains(name) ? small.at(name) : "problem.n=9");
        }
        for (const char* variant : {"problem.dim=1 problem.n=9", "problem.dim=3 problem.n=5",
                                    "problem.boundary=neumann problem.n=8",
                                    "problem.boundary=periodic problem.n=8", "problem.n=1"}) {
            QTest::newRow(variant) << variant;
        }
    }

    void everyMethodRunsOrIsRefusedWithItsReason()
    {
        QFETCH(const QString, problem);
        const Folder folder;
        const Experiment base(problem.startsWith("problem=file")
                                  ? folder.problem(randomDominantMatrix(30, 0.1, 1))
                                  : problem.toStdString());
        std::vector<std::string> solvers;
        for (const std::string& method : namesOf(Family::Method)) {
            for (const std::string& krylov : namesOf(Family::Krylov)) {
                solvers.push_back("method=" + method + " krylov=" + krylov);
            }
        }
        for (const std::string& smoother : namesOf(Family::Smoother)) {
            solvers.push_back("method=multigrid method.smoother=" + smoother);
            solvers.push_back("method=amg method.coarsest=4 method.smoother=" + smoother);
        }
        int converged = 0;
        for (const std::string& solver : solvers) {
            try {
                const Run run = solve(base.with(solver + " stop.iterations=40"));
                const History& history = run.history();
                QVERIFY2(history.status == Status::Converged || history.status == Status::Limit ||
                             !history.findings.empty(),
                         solver.c_str());
                if (history.status == Status::Converged) {
                    const Vector residual =
                        run.setup()->problem->rhs - denseMatrixOf(*run.setup()) * run.solution();
                    QVERIFY2(residual.norm() <= 1.01e-8 * history.reference, solver.c_str());
                    ++converged;
                }
            } catch (const InputError& refusal) {
                // It names the key, the cause and, after a semicolon, the way out.
                const QString message = refusal.what();
                QVERIFY2((message.startsWith("method") || message.startsWith("krylov")) &&
                             message.contains("; "),
                         (solver + ": " + refusal.what()).c_str());
            }
        }
        QVERIFY(converged >= 20);
    }
};

QTEST_APPLESS_MAIN(EveryPairTest)
#include "test_every_pair.moc"
