#include "tests/support/checks.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/graph_spectrum.h"
#include "solvers/analysis/pseudospectra.h"
#include "solvers/analysis/residual_polynomial.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/linalg/symmetric_eigen.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

constexpr double halfTurn = std::numbers::pi;

Hessenberg shiftOfSize(Index n)
{
    Hessenberg shift{Eigen::MatrixXcd::Zero(n, n)};
    shift.h.diagonal(-1).setOnes();
    return shift;
}

/// From the least eigenvalue of Mᵀ M for the real form M of z I − E.
double denseLeastSingularValue(const DenseMatrix& e, Complex z)
{
    const DenseMatrix one = DenseMatrix::Identity(e.rows(), e.rows());
    DenseMatrix m(2 * e.rows(), 2 * e.rows());
    m << z.real() * one - e, -z.imag() * one, z.imag() * one, z.real() * one - e;
    return std::sqrt(std::abs(symmetricEigenOf(m.transpose().lazyProduct(m)).values[0]));
}

GraphSpectrum spectrumOfField(const Operator& a, const Vector& field)
{
    return graphSpectrumOf(a.graphOf(0), field);
}

double energyBetween(const GraphSpectrum& spectrum, double from, double to)
{
    const auto bin = [](double frequency) { return static_cast<Index>(frequency / 2 * GraphSpectrum::bins); };
    return spectrum.amplitudes().segment(bin(from), bin(to) - bin(from)).squaredNorm();
}

} // namespace

class WholeSpectraTest : public QObject {
    Q_OBJECT

private slots:
    void theGaussRuleHasTheEnergyAndItsMoment()
    {
        const DenseMatrix a = randomDominantMatrix(150, 0.03, 4);
        DenseMatrix w = (a.cwiseAbs() + a.transpose().cwiseAbs()) / 2;
        w.diagonal().setZero();
        const Vector e = randomVector(150, 9);
        const Vector degrees = w.rowwise().sum();
        const GraphSpectrum spectrum = spectrumOfField(Operator(share(a.sparseView())), e);
        const double energy = degrees.dot(e.cwiseAbs2());
        CHECK_NEAR(spectrum.shares.sum() * spectrum.norm * spectrum.norm, energy, 1e-10);
        CHECK_NEAR(spectrum.meanFrequency() * energy, energy - e.dot(w.lazyProduct(e)), 1e-10);
        CHECK_NEAR(spectrum.amplitudes().squaredNorm(), energy, 1e-10);
        QCOMPARE(spectrum.leftOut, (degrees.array() == 0).count());
    }

    void aWaveOnAPeriodicGridHasItsFoldedFrequency()
    {
        const SetupPtr setup = setUpFrom("problem.n=12 problem.boundary=periodic method=none");
        const Vector wave = Vector::NullaryExpr(144, [](Index k) {
            const auto [j, i] = std::div(static_cast<int>(k), 12);
            return std::cos(2 * halfTurn * (2 * i + 5 * j) / 12);
        });
        const GraphSpectrum spectrum = spectrumOfField(setup->matrix(), wave);
        CHECK_NEAR(spectrum.shares.maxCoeff(), 1, 1e-12);
        CHECK_NEAR(spectrum.meanFrequency(), 1 - (std::cos(halfTurn / 3) + std::cos(5 * halfTurn / 6)) / 2,
                   1e-12);
    }

    void gaussSeidelEmptiesTheHighFrequenciesOfRealMatrices()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const std::string name : {"1138_bus.mtx", "orsirr_1.mtx"}) {
            const SetupPtr setup =
                setUpFrom("method=gauss-seidel problem=file problem.path=" + sharedFile("matrices/" + name));
            Vector error = randomVector(setup->matrix().size(), 1);
            const GraphSpectrum before = spectrumOfField(setup->matrix(), error);
            for (int sweep = 0; sweep < 10; ++sweep) {
                setup->method->step(Vector::Zero(error.size()), error);
            }
            const GraphSpectrum after = spectrumOfField(setup->matrix(), error);
            QVERIFY(energyBetween(after, 1, 2) < 0.01 * energyBetween(before, 1, 2));
            QVERIFY(energyBetween(after, 0, 0.1) > 0.3 * energyBetween(before, 0, 0.1));
        }
    }

    void aNormalMatrixHasDistancesAndAHull()
    {
        const Hessenberg form = hessenbergOf(*setUpFrom("problem.dim=1 problem.n=20 method=jacobi")->method);
        const double radius = std::cos(halfTurn / 21);
        CHECK_NEAR(leastSingularValue(form, 1.1), 1.1 - radius, 1e-4);
        CHECK_NEAR(leastSingularValue(form, {radius, 0.01}), 0.01, 1e-6);
        const std::vector<Complex> field = fieldOfValues(form);
        CHECK_NEAR(field.front().real(), radius, 1e-8);
        QVERIFY(std::ranges::all_of(field, [&](Complex z) {
            return std::abs(z.imag()) < 1e-12 && std::abs(z.real()) < radius + 1e-12;
        }));
    }

    void theFieldOfTheShiftIsADisc()
    {
        for (const Complex z : fieldOfValues(shiftOfSize(20))) {
            CHECK_NEAR(std::abs(z), std::cos(halfTurn / 21), 1e-7);
        }
    }

    void leastSingularValuesAgreeWithDenseAlgebraAndBoundThePowers()
    {
        const SetupPtr setup = setUpFrom("problem=convection problem.n=7 problem.epsilon=0.01 "
                                         "method=gauss-seidel method.omega=1.6 method.direction=backward");
        const Hessenberg form = hessenbergOf(*setup->method);
        const DenseMatrix e = iterationMatrix(*setup->method);
        double highest = 1;
        DenseMatrix power = e;
        for (int k = 1; k < 100; ++k, power = power.lazyProduct(e).eval()) {
            highest = std::max(
                highest, std::sqrt(symmetricEigenOf(power.transpose().lazyProduct(power)).values.maxCoeff()));
        }
        const Pseudospectra lattice = Pseudospectra(form, -2, 2, 2).refined(form);
        for (const auto& [z, size] : lattice.points()) {
            const double dense = denseLeastSingularValue(e, z);
            CHECK_NEAR(size, dense, 0.02 * dense + 1e-6);
            QVERIFY((std::abs(z) - 1) / size <= highest);
        }
    }

    void aKrylovSpaceGivesASubset()
    {
        const Hessenberg form = hessenbergOf(*setUpFrom("problem.n=40 method=jacobi")->method);
        const double distance = 1.2 - std::cos(halfTurn / 41);
        QVERIFY(!form.isComplete());
        QVERIFY(leastSingularValue(form, 1.2) >= distance * (1 - 1e-9));
        CHECK_NEAR(leastSingularValue(form, 1.2), distance, 0.01);
    }

    void theConditionNumberIsTheClosedFormAtAnySize()
    {
        for (const int n : {15, 63}) {
            const auto whole =
                spectrumOf(*setUpFrom("method=jacobi krylov=cg problem.n=" + std::to_string(n))).whole;
            const double cosine = std::cos(halfTurn / (n + 1));
            CHECK_NEAR(whole->conditionNumber() * (1 - cosine) / (1 + cosine), 1, 2e-4);
            QVERIFY(whole->standing.isExact());
            QCOMPARE(whole->isSampled, n == 63);
        }
        const auto floating =
            spectrumOf(*setUpFrom("method=none krylov=cg problem.n=40 problem.boundary=neumann")).whole;
        CHECK_NEAR(floating->least, 2 - 2 * std::cos(halfTurn / 40), 1e-6);
        for (const char* words :
             {"problem.n=9 method=gauss-seidel", "problem=convection problem.n=40 method=ilu",
              "problem=stokes problem.n=6 krylov=minres method=field-split",
              "problem=stokes problem.n=24 krylov=minres method=field-split"}) {
            QVERIFY2(std::isnan(spectrumOf(*setUpFrom(words)).whole->conditionNumber()), words);
        }
    }

    void aPenaltyGivesTheRightConditionNumberOrNone()
    {
        const Folder folder;
        DenseMatrix a = denseMatrixOf(*setUpFrom("problem.n=5 method=none"));
        const double least = symmetricEigenOf(a.bottomRightCorner(24, 24)).values[0];
        for (const double penalty : {1e8, 1e10, 1e11, 1e12, 1e14, 1e30}) {
            a(0, 0) = penalty;
            const auto whole = spectrumOf(*setUpFrom(folder.problem(a) + " method=none krylov=cg")).whole;
            QCOMPARE(std::isnan(whole->conditionNumber()), penalty > 1e10);
            CHECK_NEAR(penalty > 1e10 ? least : whole->least, least, 1e-4);
            const auto sampled =
                wholeSpectrumOf(*setUpFrom(folder.problem(a) + " method=none")->method, nullptr);
            QVERIFY(std::isnan(sampled->conditionNumber()) || sampled->conditionNumber() > penalty / 10);
        }
    }

    /// AMG is far from a multiple of the identity, so a plain Gauss rule would count its smooth modes too
    /// often.
    void aSampledDensityCountsAsTheEigenvaluesDo()
    {
        for (const char* words : {"problem.n=24 method=amg method.coarsening=aggregation krylov=cg",
                                  "problem=jumps problem.n=24 method=ic krylov=cg"}) {
            const SetupPtr setup = setUpFrom(words);
            const auto exact = spectrumOf(*setup).whole;
            const auto sampled = wholeSpectrumOf(*setup->method, nullptr);
            CHECK_NEAR(sampled->conditionNumber() / exact->conditionNumber(), 1, 1e-3);
            // A sample is blurred, so no edge of a bin may lie next to the cluster at 1.
            const Vector counts = exact->histogram(exact->least, exact->greatest, 3);
            const Vector guessed = sampled->histogram(exact->least, exact->greatest, 3);
            CHECK_NEAR(guessed.sum(), 576, 10);
            QVERIFY2(((counts - guessed).array().abs() <= 5 + 0.15 * counts.array()).all(), words);
        }
    }

    void theResidualPolynomialGivesTheResidual()
    {
        for (const std::string krylov : {"cg", "minres", "gmres", "bicgstab"}) {
            const SetupPtr setup = setUpFrom("problem.n=7 method=jacobi start=random krylov=" + krylov);
            Run run(setup);
            const SymmetricEigen modes = symmetricEigenOf(denseMatrixOf(*setup) / 4);
            const Vector first = modes.vectors.transpose().lazyProduct(setup->residualOf(run.solution()));
            for (int step = 0; step < 5; ++step) {
                run.step();
            }
            const Vector last = modes.vectors.transpose().lazyProduct(setup->residualOf(run.solution()));
            const ResidualPolynomial p =
                residualPolynomialOf(run.projection(), run.residualForm().value(), false);
            for (Index k = 0; k < first.size(); ++k) {
                CHECK_NEAR(std::abs(first[k]) * std::pow(10.0, p.decadesAt(modes.values[k])),
                           std::abs(last[k]), 1e-9);
            }
        }
    }

    void blameTellsTheRealCorrectionFromTheExactOne()
    {
        const Blame jumps = assignBlame(*setUpFrom("problem=jumps"));
        QCOMPARE(jumps.level, 1);
        QVERIFY(jumps.afterCorrection.norm() < 0.3 && jumps.afterOwnCorrection.norm() > 0.9);
        const Blame beam = assignBlame(*setUpFrom("problem=elasticity problem.n=10 method=amg "
                                                  "method.coarsening=aggregation method.modes=constant"));
        QCOMPARE(beam.culprit, Blame::Culprit::CoarseCorrection);
    }
};

QTEST_APPLESS_MAIN(WholeSpectraTest)
#include "test_whole_spectra.moc"
