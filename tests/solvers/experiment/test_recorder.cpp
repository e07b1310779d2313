#include "tests/support/checks.h"

#include "solvers/experiment/inspector.h"
#include "solvers/experiment/recorder.h"

#include <malloc.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

double bytesOnHeap()
{
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

} // namespace

class RecorderTest : public QObject {
    Q_OBJECT

private slots:
    void evictedStepsComeBackExactly()
    {
        for (const std::string words :
             {"method=jacobi", "method=none krylov=cg", "method=jacobi krylov=gmres krylov.restart=7"}) {
            const SetupPtr setup = setUpFrom(words + " start=random stop.iterations=60");
            Recorder everything(setup);
            Recorder little(setup, 100e3);
            while (!little.run().hasEnded()) {
                everything.step();
                little.step();
                QVERIFY(little.bytesKept() <= 100e3);
            }
            for (const int k : {59, 3, 37, 38, 1, 60}) {
                QVERIFY(*little.at(k)->x == *everything.at(k)->x);
                QVERIFY(*little.at(k)->previous == *everything.at(k - 1)->x);
                QVERIFY(little.at(k)->projection == everything.at(k)->projection);
            }
        }
    }

    void skimmedStepsComeBackExactly()
    {
        const SetupPtr setup = setUpFrom("problem.n=150 method=jacobi start=random stop.iterations=70");
        Recorder recorder(setup);
        solverscope::Run plain(setup);
        std::vector<Vector> iterates = {plain.solution()};
        const auto isRight = [&](int k) {
            const SnapshotPtr snapshot = recorder.at(k);
            return snapshot->iteration == k && *snapshot->x == iterates[k] &&
                   *snapshot->previous == iterates[k - 1];
        };
        for (int k = 1; k <= 70; ++k) {
            k == 40 ? recorder.step() : recorder.skim();
            plain.step();
            iterates.push_back(plain.solution());
            QVERIFY(k % 16 != 0 || isRight(k));
        }
        QVERIFY(recorder.bytesKept() < 10.0 * sizeof(double) * static_cast<double>(iterates[0].size()));
        QVERIFY(std::ranges::all_of(std::array{70, 1, 2, 39, 40, 41, 63, 64, 65}, isRight));
        QCOMPARE(recorder.milestones().size(), 8U);
        for (const auto& [k, x] : recorder.milestones()) {
            QVERIFY(*x == iterates[k]);
        }
    }

    void theStagesAreThoseOfOneCycle()
    {
        using enum Stage::Kind;
        std::vector<Stage> sawtooth = {{Restrict, 0},      {Restrict, 1}, {Solve, 2},        {Prolong, 1},
                                       {PostSmooth, 1, 2}, {Prolong, 0},  {PostSmooth, 0, 2}};
        Recorder recorder(setUpFrom("problem.n=7 method.pre=0 method.post=2 krylov=bicgstab"));
        recorder.step();
        for (Stage& stage : sawtooth) {
            stage.owner = recorder.run().setup()->method.get();
        }
        QVERIFY(recorder.at(0)->stages == sawtooth);
        QVERIFY(recorder.at(1)->stages == sawtooth);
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

    void memoryStaysBoundedOverAHundredThousandSteps()
    {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("A sanitizer has a heap of its own, and takes ten minutes over this.");
#endif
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

QTEST_APPLESS_MAIN(RecorderTest)
#include "test_recorder.moc"
