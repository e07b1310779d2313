#include "tests/support/checks.h"

#include "solvers/analysis/blame.h"
#include "solvers/analysis/frequencies.h"

using namespace solverscope;
using namespace solverscope::testing;

class BlameTest : public QObject {
    Q_OBJECT

private slots:
    void anisotropyIsBlamedOnThePointSmoother()
    {
        const SetupPtr setup = setUpFrom("problem=anisotropic problem.epsilon=1e-3");
        const Blame blame = assignBlame(*setup);
        QCOMPARE(blame.culprit, Blame::Culprit::Smoother);
        QCOMPARE(blame.level, 0);
        // The strong direction is y.
        const FrequencyMap spectrum = fittedSpectrum(*setup->matrix().grid(), blame.slowest).amplitudes;
        Index peak = 0;
        spectrum.values.maxCoeff(&peak);
        QVERIFY(spectrum.frequency(peak)[0] > 1 && spectrum.frequency(peak)[1] < 0.2);
        QCOMPARE(assignBlame(*setUpFrom("")).culprit, Blame::Culprit::Nobody);
    }

    void jumpsThatTheCoarseGridsMissAreBlamedOnThem()
    {
        QCOMPARE(assignBlame(*setUpFrom("problem=jumps problem.contrast=1e4")).culprit,
                 Blame::Culprit::CoarseCorrection);
    }

    void aLevelThatMakesNoDifferenceIsNotBlamed()
    {
        const Blame blame =
            assignBlame(*setUpFrom("problem=anisotropic problem.epsilon=0.01 problem.angle=30"));
        QVERIFY(blame.rates[1] < 0.8 && blame.rates[2] > 0.8 && blame.rates[2] - blame.rates[1] < 0.02);
        QCOMPARE(blame.level, 0);
    }

    void blameJudgesTheMethodThatRuns()
    {
        for (const char* words : {"krylov=cg", "krylov=gmres krylov.sweeps=2", "krylov.omega=0.5",
                                  "prepare.scaling=both", "method=amg krylov=cg"}) {
            const SetupPtr setup = setUpFrom(std::string("problem.n=15 ") + words);
            CHECK_NEAR(assignBlame(*setup).rates.back() / eigenvaluesOf(*setup).radius, 1, 0.02);
        }
        CHECK_NEAR(assignBlame(*setUpFrom("krylov=cg")).rates.back(), 0.272, 0.002);
    }

    void sweepsOnTheCoarsestLevelAreNotTakenForAnExactSolve()
    {
        const Blame blame = assignBlame(*setUpFrom("problem.n=31 method.levels=2 method.coarse-sweeps=2"));
        QCOMPARE(blame.rates.size(), 2);
        CHECK_NEAR(blame.rates.front(), 0.074, 0.003); // The red-black two-grid factor.
        QCOMPARE(blame.level, 1);
    }

    void aHealthyCycleIsNotBlamedForItsWrappers()
    {
        for (const std::string words : {"krylov.omega=0.5", "prepare.shift=0.1"}) {
            CHECK_CONTAINS(assignBlame(*setUpFrom(words)).verdict(), "not at fault: without " + words);
        }
    }
};

QTEST_APPLESS_MAIN(BlameTest)
#include "test_blame.moc"
