#include "tests/support/checks.h"

#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;
using std::numbers::pi;

namespace {

/// Jacobi's radius for upwind differences: 2 (√(we) + √(sn)) / c · cos(π/(n + 1)).
double jacobiRadius(int n, double epsilon, double degrees)
{
    const double h = 1.0 / (n + 1);
    const double x = h * std::abs(std::sin(degrees * pi / 180));
    const double y = h * std::abs(std::cos(degrees * pi / 180));
    return 2 * (std::sqrt(epsilon * (epsilon + x)) + std::sqrt(epsilon * (epsilon + y))) /
           (4 * epsilon + x + y) * std::cos(pi * h);
}

/// Young's formula for a consistently ordered matrix.
double sorRadius(double mu, double omega)
{
    const double discriminant = omega * omega * mu * mu - 4 * (omega - 1);
    return discriminant <= 0 ? omega - 1 : std::pow((omega * mu + std::sqrt(discriminant)) / 2, 2);
}

} // namespace

class NonnormalSpectraTest : public QObject {
    Q_OBJECT

private slots:
    void radiiThatRoundingWouldMoveAreRight()
    {
        for (const auto& [words, radius] : std::vector<std::pair<std::string, double>>{
                 {"problem.epsilon=0.001 method=jacobi", 0.39696},
                 {"problem.epsilon=0.001 method=gauss-seidel method.direction=backward", 0.15758},
                 {"problem.epsilon=0.001 method=gauss-seidel method.direction=backward method.omega=1.05",
                  0.05},
                 {"problem.n=63 method=jacobi", 0.93342},
                 {"problem.n=63 problem.epsilon=0.001 method=gauss-seidel method.omega=1.1", 0.1}}) {
            const Eigenvalues found = eigenvaluesOf(*setUpFrom("problem=convection " + words));
            CHECK_NEAR(found.radius, radius, 0.5e-5);
            QVERIFY2(found.standing.isExact(), words.c_str());
        }
    }

    void whatRoundingWouldDoIsExplained()
    {
        const Eigenvalues found =
            eigenvaluesOf(*setUpFrom("problem=convection problem.epsilon=0.001 method=jacobi"));
        CHECK_NEAR(found.unscaledRadius, 0.525, 0.02);
        CHECK_CONTAINS(joined(found.notes()), "far from normal");
    }

    void movedEigenvaluesAreMarkedAndThoseOfANormalMatrixAreNot()
    {
        // Half of Gauss-Seidel's eigenvalues are a defective zero, which rounding spreads over a disc.
        const Eigenvalues defective =
            eigenvaluesOf(*setUpFrom("problem.dim=1 problem.n=63 method=gauss-seidel"));
        for (std::size_t k = 0; k < defective.values.size(); ++k) {
            QVERIFY(defective.isMoved[k] || std::abs(defective.values[k].imag()) < 0.01);
        }
        QVERIFY(defective.standing.isExact() && !defective.isMoved.front());

        const Eigenvalues normal = eigenvaluesOf(*setUpFrom("problem.n=15 method=jacobi"));
        QCOMPARE(std::ranges::count(normal.isMoved, true), 0);
        QVERIFY(normal.notes().empty());
    }

    void aNearlySingularMatrixHasNoExactRadiusBelowOne()
    {
        for (const std::string contrast : {"1e10", "1e11", "1e12"}) {
            const Eigenvalues found = eigenvaluesOf(*setUpFrom(
                "problem=jumps problem.n=15 problem.blocks=1 method=gauss-seidel problem.contrast=" +
                contrast));
            QVERIFY2(found.radius > 1 - 1e-9 || !found.standing.isExact(), contrast.c_str());
        }
    }

    void theRadiusMatchesTheClosedFormOrIsAnEstimate()
    {
        std::mt19937 generator(14);
        std::uniform_real_distribution<double> uniform(0, 1);
        for (int trial = 0; trial < 48; ++trial) {
            const bool isDense = trial % 8 != 0;
            const int n = static_cast<int>((isDense ? 4 : 48) + 18 * uniform(generator));
            const double epsilon = std::pow(10, -4 * uniform(generator));
            const double degrees = 360 * uniform(generator);
            const double omega = trial % 2 == 0 ? 1 : 0.6 + uniform(generator);
            const double mu = jacobiRadius(n, epsilon, degrees);
            const bool isJacobi = trial % 3 == 0;
            const std::string words = fmt::format("problem=convection problem.n={} problem.epsilon={} "
                                                  "problem.angle={} method={} method.omega={}{}",
                                                  n, epsilon, degrees, isJacobi ? "jacobi" : "gauss-seidel",
                                                  omega, trial % 3 == 1 ? " method.direction=backward" : "");
            const double expected = isJacobi ? std::abs(1 - omega) + omega * mu : sorRadius(mu, omega);

            const Eigenvalues found = eigenvaluesOf(*setUpFrom(words));
            const bool matches = std::abs(found.radius - expected) <= 1e-4 * expected;
            QVERIFY2(matches || (!isDense && !found.standing.isExact()),
                     fmt::format("{}: {} for {}", words, found.radius, expected).c_str());
        }
    }
};

QTEST_MAIN(NonnormalSpectraTest)
#include "test_nonnormal_spectra.moc"
