#include "tests/support/checks.h"

#include "solvers/analysis/mode.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/self_adjoint.h"
#include "solvers/analysis/whole_spectrum.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

template <class Values, class RealPart>
Vector ascending(const Values& values, const RealPart& realPart)
{
    Vector parts(std::ssize(values));
    std::ranges::transform(values, parts.begin(), realPart);
    std::ranges::sort(parts);
    return parts;
}

Vector ascending(const std::vector<Complex>& values)
{
    return ascending(values, [](Complex value) { return value.real(); });
}

} // namespace

class SelfAdjointTest : public QObject {
    Q_OBJECT

private slots:
    void eigenvaluesThatRoundingBesideOneHidesAreMarked()
    {
        const Folder folder;
        for (const std::string unit : {"e-18", "e-6"}) {
            const std::string entries = "1 1 2" + unit + "\n2 1 -1" + unit + "\n2 2 2" + unit + "\n";
            const std::string path = folder.write(
                "small.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n" + entries);
            const Eigenvalues found =
                eigenvaluesOf(*setUpFrom("problem=file method=none problem.path=" + path));
            QCOMPARE(found.isMoved, std::vector<bool>(2, unit == "e-18"));
            QCOMPARE(found.notes().empty(), unit != "e-18");
        }
    }

    /// Without smoothing, B A is the projection on the coarse space, with the eigenvalues 0 and 1.
    void aSingularPreconditionerHasNoConditionNumber()
    {
        for (const std::string size : {"15", "47"}) {
            const SetupPtr setup = setUpFrom(
                "problem.n=" + size +
                " method.cycle=two-grid method.coarse=galerkin method.pre=0 method.post=0 krylov=cg");
            const auto whole =
                size == "15" ? spectrumOf(*setup).whole : wholeSpectrumOf(*setup->method, nullptr);
            CHECK_NEAR(whole->least, 0, 1e-10);
            CHECK_NEAR(whole->greatest, 1, 1e-10);
            QVERIFY(std::isnan(whole->conditionNumber()));
        }
    }

    void theyAreThoseOfTheGeneralProblem()
    {
        for (const char* words : {"problem.n=11 method=ic", "problem.n=15 method.smoother=jacobi",
                                  "problem=jumps problem.n=9 method=symmetric-gauss-seidel",
                                  "problem.n=9 problem.boundary=neumann method=jacobi method.omega=0.7",
                                  "problem=elasticity problem.n=3 method=jacobi"}) {
            const SetupPtr setup = setUpFrom(words);
            const Vector found = ascending(selfAdjointEigenvalues(*setup->method),
                                           [](const ComputedEigenvalue& one) { return one.value.real(); });
            const Vector general = ascending(eigenvaluesOf(iterationMatrix(*setup->method)));
            CHECK_NEAR(found,
                       Vector(general.head(general.size() - setup->matrix().nullSpace().right.dimension())),
                       1e-9);
        }
    }

    void anIndefiniteOrUnsymmetricIterationIsLeftToIt()
    {
        for (const char* words :
             {"problem.n=9 method=gauss-seidel", "problem=convection problem.n=9 method=jacobi",
              "problem=custom problem.n=9 problem.reaction=-25 method=jacobi"}) {
            QVERIFY(selfAdjointEigenvalues(*setUpFrom(words)->method).empty());
        }
    }

    void beyondTheDenseLimitAllFollowTheClosedFormAndHaveModes()
    {
        constexpr int n = 39;
        const SetupPtr setup = setUpFrom("problem.n=39 method=jacobi");
        const Eigenvalues all = completed(*setup->method, eigenvaluesOf(*setup));
        QVERIFY(all.isComplete() && all.standing.isExact() && all.whole);
        const auto cosine = [](int k) { return std::cos(std::numbers::pi * k / (n + 1)); };
        std::vector<Complex> expected(std::size_t{n} * n);
        for (int k = 0; k < n * n; ++k) {
            expected[k] = (cosine(k / n + 1) + cosine(k % n + 1)) / 2;
        }
        CHECK_NEAR(ascending(all.values), ascending(expected), 1e-11);
        CHECK_NEAR(modeNear(*setup->method, cosine(9)).eigenvalue.real(), cosine(9), 1e-9);
    }

    void aGlimpseIsNearTheRadiusAndSaysThatItIsAnEstimate()
    {
        const SetupPtr setup = setUpFrom("problem.n=31 method.smoother=jacobi");
        const Eigenvalues glimpse = glimpseOfEigenvalues(*setup->method);
        QVERIFY(!glimpse.standing.isExact() && !glimpse.isFinished && !glimpse.values.empty());
        CHECK_NEAR(glimpse.radius, eigenvaluesOf(*setup).radius, 1e-3);
    }
};

QTEST_GUILESS_MAIN(SelfAdjointTest)
#include "test_self_adjoint.moc"
