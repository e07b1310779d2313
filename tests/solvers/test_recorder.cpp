#include "tests/support/checks.h"

#include "solvers/experiment/recorder.h"

using namespace solverscope;
using namespace solverscope::testing;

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
};

QTEST_APPLESS_MAIN(RecorderTest)
#include "test_recorder.moc"
