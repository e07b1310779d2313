#include "tests/support/checks.h"

#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/mode.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/pattern.h"
#include "solvers/analysis/wavelets.h"
#include "solvers/linalg/wavelet.h"
#include "solvers/platform/text.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;
using std::numbers::pi;

class SpectraTest : public QObject {
    Q_OBJECT

private slots:
    void aJacobiStepScalesASineModeAndTheSpectrumShowsOnePeak()
    {
        Run run(setUpFrom("method=jacobi start=mode start.kx=5 start.ky=20"));
        const Grid& grid = *run.setup()->matrix().grid();
        const Vector before = run.setup()->errorOf(run.solution()).value();
        run.step();
        const Vector after = run.setup()->errorOf(run.solution()).value();
        const double eigenvalue = (std::cos(5 * pi / 32) + std::cos(20 * pi / 32)) / 2;
        CHECK_NEAR(after, eigenvalue * before, 1e-13);

        const FrequencyMap spectrum = fittedSpectrum(grid, after).amplitudes;
        const Index peak = grid.index({4, 19, 0});
        CHECK_NEAR(spectrum.values, eigenvalue * Vector::Unit(after.size(), peak), 1e-13);
        CHECK_NEAR(spectrum.frequency(peak)[1], 20 * pi / 32, 1e-15);

        const FrequencyMap damping = dampingBetween(fittedSpectrum(grid, before).amplitudes, spectrum, 1e-12);
        CHECK_NEAR(damping.values[peak], eigenvalue, 1e-13);
        QCOMPARE(damping.values.array().isNaN().count(), after.size() - 1);
    }

    void highShareIsTheEnergyOfTheFastWave()
    {
        for (const GridAxis& axis :
             {GridAxis::uniform(15, Boundary::Dirichlet), GridAxis::cellCentred(16, Boundary::Dirichlet),
              GridAxis::uniform(14, Boundary::Neumann), GridAxis::uniform(24, Boundary::Periodic)}) {
            for (int dim = 1; dim <= 3; ++dim) {
                const Grid grid = Grid::cube(dim, axis);
                const auto [lowest, highest] = waveNumberRange(axis);
                const Vector slow = basisWave(grid, {lowest, 2, 1});
                const Vector fast = 0.5 * basisWave(grid, {highest, 1, 3});
                CHECK_NEAR(fittedSpectrum(grid, slow + fast).highShare,
                           fast.squaredNorm() / (slow + fast).squaredNorm(), 1e-12);
            }
        }
    }

    void theFullPlaneShowsDirection()
    {
        const Grid grid = Grid::cube(2, GridAxis::uniform(15, Boundary::Periodic));
        const Vector wave =
            sample(grid, [](const Point& p) { return std::cos(2 * pi * (3 * p[0] - 2 * p[1])); });
        const FrequencyMap map = fullSpectrum(grid, wave).amplitudes;
        Index peak = 0;
        CHECK_NEAR(map.values.maxCoeff(&peak), 0.5, 1e-13);
        CHECK_NEAR(map.values.sum(), 1, 1e-12);
        CHECK_NEAR(map.frequency(peak)[0] / map.frequency(peak)[1], -1.5, 1e-13);
    }

    void outerEigenvaluesMatchTheClosedFormAndAppearOnTheWay()
    {
        std::vector<std::size_t> counts;
        const Eigenvalues outer =
            eigenvaluesOf(*setUpFrom("problem.n=63 method=gauss-seidel")->method,
                          [&](const Eigenvalues& found) { counts.push_back(found.values.size()); });
        QVERIFY(!outer.isComplete() && outer.isFinished && outer.standing.isExact());
        CHECK_NEAR(outer.radius, std::pow(std::cos(pi / 64), 2), 1e-8);
        QVERIFY(std::ranges::any_of(
            counts, [&](std::size_t count) { return count > 0 && count < outer.values.size(); }));
    }

    void outerEigenvaluesAgreeWithAllOfThem()
    {
        for (const std::string words : {"problem.n=20", "problem.n=20 problem.boundary=neumann method=ilu",
                                        "problem.n=20 method=direct"}) {
            const SetupPtr setup = setUpFrom(words);
            CHECK_NEAR(outerEigenvalues(*setup->method).radius, eigenvaluesOf(*setup->method).radius, 1e-6);
        }
    }

    void theNullSpaceIsLeftOutOfTheRadius()
    {
        const Eigenvalues periodic = eigenvaluesOf(
            *setUpFrom("problem.n=16 problem.boundary=periodic method=jacobi method.omega=0.5")->method);
        QCOMPARE(periodic.nullSpace.size(), 1U);
        CHECK_NEAR(periodic.radius, 1 - (1 - std::cos(pi / 8)) / 4, 1e-12);

        const Folder folder;
        const DenseMatrix twoBlocks{{1, 2, 0, 0}, {2, 4, 0, 0}, {0, 0, 1, 1}, {0, 0, 1, 1}};
        const Eigenvalues blocks =
            eigenvaluesOf(*setUpFrom(folder.problem(twoBlocks) + "method=jacobi method.omega=0.25")->method);
        QCOMPARE(blocks.nullSpace.size(), 2U);
        CHECK_NEAR(blocks.radius, 0.5, 1e-12);
    }

    void anEigenvalueOneOfARegularMatrixStays()
    {
        const Eigenvalues unsmoothed =
            eigenvaluesOf(*setUpFrom("problem.n=7 method.pre=0 method.post=0")->method);
        QVERIFY(unsmoothed.nullSpace.empty());
        CHECK_NEAR(unsmoothed.radius, 1, 1e-10);
    }

    void binningCountsEveryEntryOnce()
    {
        const SetupPtr setup = setUpFrom("problem.n=40 method=ilu method.level=2");
        const SparsePtr factors = setup->anatomy.matrices[1].matrix();
        for (const int bins : {1, 7, 333, 5000}) {
            const BinnedPattern pattern =
                binPattern(*factors, &setup->matrix().sparse(), {0, 1600, 0, 1600}, bins, bins);
            Index entries = 0;
            Index fill = 0;
            for (const PatternBin& bin : pattern.bins) {
                entries += bin.entries;
                fill += bin.fill;
            }
            QCOMPARE(entries, factors->nonZeros());
            QCOMPARE(fill, factors->nonZeros() - setup->matrix().nonZeros());
        }
        const BinnedPattern zoomed = binPattern(setup->matrix().sparse(), nullptr, {50, 3, 49, 4}, 100, 100);
        QCOMPARE(zoomed.at(0, 1).extreme, 4.0);
        QCOMPARE(zoomed.at(0, 3).entries, 0);
    }

    void thePyramidKeepsTheNormAndFindsAChequerboard()
    {
        const Grid grid = Grid::cube(2, GridAxis::uniform(16, Boundary::Periodic));
        const Vector field = basisWave(grid, {8, 8, 0}) + 2 * Vector::Ones(256);
        const WaveletPyramid pyramid = waveletPyramid(grid, field, daubechiesFilter(6));
        CHECK_NEAR(pyramid.coefficients.norm(), field.norm(), 1e-12);
        CHECK_NEAR(pyramid.detailShare, 0.2, 1e-12);
    }

    void fromAnEigenvectorTheErrorFallsByItsEigenvalue()
    {
        for (const std::string method : {"method=jacobi method.omega=0.8", "method=gauss-seidel",
                                         "method=ilu", "method.smoother=jacobi", "method=amg"}) {
            const std::string words = "problem.n=9 stop.iterations=4 stop.tolerance=0 " + method;
            const Eigenvalues eigenvalues = eigenvaluesOf(*setUpFrom(words));
            const auto real = std::ranges::find(eigenvalues.values, 0.0, [](Complex z) { return z.imag(); });
            const Run run = runFrom(words + " start=eigenvector start.real=" + formatExact(real->real()));
            for (int k = 1; k <= 4; ++k) {
                CHECK_NEAR(run.history().steps[k].error / run.history().steps[k - 1].error, std::abs(*real),
                           1e-6);
            }
        }
    }

    void theNormsOfPowersAreSingularValues()
    {
        const SetupPtr setup =
            setUpFrom("problem=convection problem.n=6 problem.angle=200 method=gauss-seidel");
        const DenseMatrix e = iterationMatrix(*setup->method);
        DenseMatrix power = e;
        int exponent = 1;
        for (const auto& [k, norm] : normsOfPowers(*setup->method)) {
            for (; exponent < k; ++exponent) {
                power *= e;
            }
            CHECK_NEAR(norm / power.operatorNorm(), 1, 1e-4);
        }
        QVERIFY(exponent > 8);
    }
};

QTEST_APPLESS_MAIN(SpectraTest)
#include "test_spectra.moc"
