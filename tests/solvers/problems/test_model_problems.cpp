#include "tests/support/checks.h"

#include "solvers/analysis/dense_eigenvalues.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;
using std::numbers::pi;

namespace {

/// The row of the central node, applied to u and divided by h².
double appliedAtCentre(const std::string& words, const std::function<double(const Point&)>& u)
{
    const SetupPtr setup = setUpFrom(words + " method=none");
    const Grid& grid = *setup->matrix().grid();
    Vector image;
    setup->matrix().apply(sample(grid, u), image);
    return image[grid.index(grid.centre())] / std::pow(grid.axes[0].spacing(), 2);
}

double customError(const std::string& words, int n)
{
    const SetupPtr setup =
        setUpFrom("problem=custom method=none problem.n=" + std::to_string(n) + " " + words);
    const Vector exact =
        sample(*setup->matrix().grid(), [](const Point& p) { return std::exp(p[0] + 2 * p[1]); });
    return (setup->problem->solution.value() - exact).lpNorm<Eigen::Infinity>();
}

} // namespace

class ModelProblemsTest : public QObject {
    Q_OBJECT

private slots:
    void poissonHasTheKnownExtremeEigenvalues()
    {
        const int n = 6;
        // The 1D eigenvalues are 2 − 2 cos θ; these are the least and the greatest θ.
        const std::map<std::string, std::pair<double, double>> angles = {
            {"dirichlet", {pi / (n + 1), pi * n / (n + 1)}},
            {"neumann", {0, pi * (n - 1) / n}},
            {"periodic", {0, pi}}};
        for (const auto& [boundary, theta] : angles) {
            for (int dim = 1; dim <= 3; ++dim) {
                const SetupPtr setup = setUpFrom("problem.n=6 problem.boundary=" + boundary +
                                                 " problem.dim=" + std::to_string(dim));
                const auto [least, greatest] = std::ranges::minmax(eigenvaluesOf(denseMatrixOf(*setup)), {},
                                                                   [](Complex z) { return z.real(); });
                CHECK_NEAR(least.real(), dim * (2 - 2 * std::cos(theta.first)), 1e-12);
                CHECK_NEAR(greatest.real(), dim * (2 - 2 * std::cos(theta.second)), 1e-12);
                QCOMPARE(setup->matrix().nullSpace().right.containsConstants(), boundary != "dirichlet");
            }
        }
    }

    void anisotropyIsWeakAlongItsAngle()
    {
        const double s = std::sin(pi / 6);
        const double c = std::cos(pi / 6);
        const std::string words = "problem=anisotropic problem.epsilon=0.01 problem.angle=30";
        CHECK_NEAR(appliedAtCentre(words, [&](const Point& p) { return std::pow(c * p[0] + s * p[1], 2); }),
                   -0.02, 1e-10);
        CHECK_NEAR(appliedAtCentre(words, [&](const Point& p) { return std::pow(c * p[1] - s * p[0], 2); }),
                   -2, 1e-10);
        QCOMPARE(setUpFrom("problem=anisotropic problem.angle=90")->matrix().stencilAt({5, 5, 0}).size(), 5U);
    }

    void convectionSchemesHaveTheirTruncationErrors()
    {
        // u = x² at x = ½ with the wind along x: −2ε + 1, and upwinding adds the diffusion h/2.
        const auto u = [](const Point& p) { return p[0] * p[0]; };
        const std::string words = "problem=convection problem.epsilon=0.1 problem.angle=90 problem.scheme=";
        CHECK_NEAR(appliedAtCentre(words + "central", u), 0.8, 1e-10);
        CHECK_NEAR(appliedAtCentre(words + "upwind", u), 0.8 - 1.0 / 32, 1e-10);
    }

    void jumpsAreSymmetricAndTakeBothValues()
    {
        for (const std::string pattern : {"inclusions", "chequerboard", "stripes"}) {
            const SetupPtr setup =
                setUpFrom("problem=jumps problem.n=23 problem.contrast=100 problem.pattern=" + pattern);
            const DenseMatrix a = denseMatrixOf(*setup);
            CHECK_NEAR(a, a.transpose(), 0);
            QCOMPARE(a.diagonal().minCoeff(), 4.0);
            QCOMPARE(a.diagonal().maxCoeff(), 400.0);
        }
    }

    void everySourceComesWithItsDiscreteSolution()
    {
        for (const std::string source : {"quadratic", "sine", "random", "one", "zero"}) {
            const SetupPtr setup = setUpFrom("problem=convection problem.n=9 problem.source=" + source);
            CHECK_NEAR(setup->problem->solution.value(),
                       inverseOf(denseMatrixOf(*setup)) * setup->problem->rhs, 1e-11);
        }
    }

    void anInconsistentProblemHasNoSolution()
    {
        QVERIFY(!setUpFrom("problem.boundary=neumann problem.source=one")->problem->solution);
    }

    void theDefaultEquationIsPoissons()
    {
        const DenseMatrix poisson = denseMatrixOf(*setUpFrom("problem.n=5"));
        CHECK_NEAR(denseMatrixOf(*setUpFrom("problem=custom problem.n=5")), poisson, 1e-14);
        CHECK_NEAR(denseMatrixOf(*setUpFrom("problem=custom problem.n=5 problem.form=stencil")), poisson, 0);
        // The first row is the northern one.
        QCOMPARE(
            denseMatrixOf(*setUpFrom(
                "problem=custom problem.n=5 problem.form=stencil problem.stencil=0,-3,0;0,4,0;0,0,0"))(0, 5),
            -3.0);
    }

    void aTypedEquationConvergesAtSecondOrder()
    {
        // For u = exp(x + 2y), D = (1 + x, ¼; ¼, 1), v = (1, y) and c = 3.
        const std::string equation =
            "problem.dxx=1+x problem.dxy=0.25 problem.vx=1 problem.vy=y problem.reaction=3 "
            "problem.scheme=central problem.source=(2*y-x-3)*exp(x+2*y) problem.left-value=exp(2*y) "
            "problem.bottom-value=exp(x) ";
        for (const char* sides : {"problem.right-value=exp(1+2*y) problem.top-value=exp(x+2)",
                                  "problem.right=neumann problem.right-value=exp(1+2*y) problem.top=neumann "
                                  "problem.top-value=2*exp(x+2)"}) {
            CHECK_NEAR(std::log2(customError(equation + sides, 31) / customError(equation + sides, 63)), 2,
                       0.25);
        }
    }

    void aMistakeInAFormulaIsPointedAt()
    {
        CHECK_CONTAINS(refusalOf("problem=custom problem.dxx=exp(x)+p"),
                       "problem.dxx: unknown name 'p' (there are x, y, h and pi) at character 8");
        CHECK_CONTAINS(refusalOf("problem=custom problem.source=1/(x-0.5)"), "not finite at x = 0.5");
        CHECK_CONTAINS(refusalOf("problem=custom problem.form=stencil problem.stencil=1,2;3"), "1,2▸;3");
    }
};

QTEST_APPLESS_MAIN(ModelProblemsTest)
#include "test_model_problems.moc"
