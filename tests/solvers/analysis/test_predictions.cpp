#include "tests/support/checks.h"

#include "solvers/experiment/prediction.h"

using namespace solverscope;
using namespace solverscope::testing;

class PredictionsTest : public QObject {
    Q_OBJECT

private slots:
    void theSeamOfAPeriodicGridIsNamed()
    {
        for (const std::string smoother : {"illu", "ilu7", "sip"}) {
            const Prediction prediction = checkedPrediction(
                *setUpFrom("problem.boundary=periodic problem.n=32 method.smoother=" + smoother));
            QVERIFY2(!prediction.standing.isExact(), smoother.c_str());
            CHECK_CONTAINS(prediction.standing.reason, "wrap round");
        }
    }

    void periodicLinesAreSolvedCyclically()
    {
        for (const std::string direction : {"x", "y"}) {
            const SetupPtr setup =
                setUpFrom("problem.boundary=periodic problem.n=6 method=zebra method.direction=" + direction);
            const DenseMatrix a = denseMatrixOf(*setup);
            // After a sweep, the equations of the lines that came last hold exactly.
            const Vector b = randomVector(a.rows(), 1);
            const Vector residual = b - a * approximateInverse(*setup->method) * b;
            QCOMPARE((residual.array().abs() < 1e-12).count(), a.rows() / 2);
        }
        const SetupPtr setup = setUpFrom("problem.boundary=periodic problem.n=32 method.smoother=zebra "
                                         "method.cycle=two-grid method.coarse=galerkin");
        CHECK_NEAR(eigenvaluesOf(*setup).radius, checkedPrediction(*setup).twoGridFactor, 1e-3);
    }

    void aCycleThatDivergesBlamesItsCoarserLevels()
    {
        const Prediction prediction = checkedPrediction(*setUpFrom("problem=convection"));
        CHECK_NEAR(prediction.twoGridFactor, 0.153, 0.5e-3);
        CHECK_CONTAINS(prediction.standing.reason, "coarser levels");
    }

    void anExactSolveIsTriedWhereTheCoarsestLevelIsOnlySwept()
    {
        CHECK_CONTAINS(
            checkedPrediction(*setUpFrom("method.levels=2 method.coarse-sweeps=2")).standing.reason,
            "With one, the rate is 0.07");
    }

    void aPredictionHoldsOrSaysWhyNot()
    {
        std::mt19937 generator(6);
        const auto pick = [&](std::initializer_list<const char*> options) {
            return std::string(options.begin()[generator() % options.size()]) + " ";
        };
        int holding = 0;
        for (int trial = 0; trial < 30; ++trial) {
            const std::string words =
                pick({"problem.n=15", "problem.n=16 problem.boundary=periodic",
                      "problem=convection problem.n=15", "problem=anisotropic problem.n=15"}) +
                "method.smoother=" + pick({"red-black", "gauss-seidel", "ilu", "illu", "line", "zebra"}) +
                "method.cycle=" + pick({"V", "W", "two-grid"});
            const SetupPtr setup = setUpFrom(words);
            const Prediction prediction = checkedPrediction(*setup);
            if (prediction.standing.isExact()) {
                ++holding;
                QVERIFY2(eigenvaluesOf(*setup).radius < 1.4 * prediction.twoGridFactor + 0.04, words.c_str());
            } else {
                QVERIFY2(!prediction.standing.reason.empty(), words.c_str());
            }
        }
        QVERIFY(holding >= 10);
    }
};

QTEST_MAIN(PredictionsTest)
#include "test_predictions.moc"
