#include "tests/support/checks.h"

#include "solvers/analysis/frequencies.h"
#include "solvers/io/matrix_market.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

constexpr int allNeumann = 15;

/// Each bit of `neumannSides` stands for a side.
std::string customProblem(int neumannSides, int n)
{
    std::string words = fmt::format("problem=custom problem.n={} ", n);
    int bit = 0;
    for (const char* side : {"left", "right", "bottom", "top"}) {
        words += (neumannSides >> bit++ & 1) != 0 ? fmt::format("problem.{}=neumann ", side) : "";
    }
    return words + (neumannSides == allNeumann ? "problem.source=0 start=random " : "");
}

} // namespace

class BoundariesTest : public QObject {
    Q_OBJECT

private slots:
    void oneNeumannSideCostsNoCycles()
    {
        QCOMPARE(runFrom("problem=custom problem.top=neumann").history().iterations(), 10);
        QCOMPARE(runFrom("problem=custom problem.top=neumann problem.n=127").history().iterations(), 12);
    }

    void multigridIsFastForEveryCombinationOfSides()
    {
        for (int sides = 0; sides <= allNeumann; ++sides) {
            for (const int n : {31, 64, 127}) {
                const Run run = runFrom(customProblem(sides, n));
                QVERIFY2(run.history().status == Status::Converged && run.history().iterations() <= 14,
                         fmt::format("{}: {}", customProblem(sides, n), run.history().iterations()).c_str());
            }
        }
    }

    void theWavesOfTheSpectrumAreEigenvectorsForEveryCombinationOfSides()
    {
        for (int sides = 0; sides <= allNeumann; ++sides) {
            const SetupPtr setup = setUpFrom(customProblem(sides, 9));
            const Grid& grid = *setup->matrix().grid();
            const Vector wave = basisWave(grid, {3, 5, 0});
            const Vector image = denseMatrixOf(*setup) * wave;
            CHECK_NEAR(image, image.dot(wave) / wave.squaredNorm() * wave, 1e-10);
            QCOMPARE((fittedSpectrum(grid, wave).amplitudes.values.array() > 1e-12).count(), 1);
        }
    }

    void theSidesOfAFileAreToldFromItsRows()
    {
        const Folder folder;
        for (int sides = 0; sides <= allNeumann; ++sides) {
            const SetupPtr original = setUpFrom(customProblem(sides, 15));
            const SetupPtr loaded =
                setUpFrom("problem=file problem.path=" +
                          folder.write("a.mtx", toMatrixMarket(original->matrix().sparse())));
            for (const int d : {0, 1}) {
                QCOMPARE(loaded->matrix().grid()->axes[d].ends, original->matrix().grid()->axes[d].ends);
            }
        }
    }
};

QTEST_MAIN(BoundariesTest)
#include "test_boundaries.moc"
