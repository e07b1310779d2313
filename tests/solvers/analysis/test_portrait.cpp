#include "tests/support/checks.h"

#include "solvers/analysis/portrait.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Portrait portraitOf(const std::string& words)
{
    return {setUpFrom(words + " method=none")->problem->matrix, portraitBudget};
}

Trait lineOf(const Portrait& portrait, const std::string& name)
{
    const std::vector<Trait> all = portrait.traits(600);
    return all.at(std::ranges::find(all, name, &Trait::name) - all.begin());
}

/// Q diag(values) Qᵀ, for a product Q of random plane rotations.
DenseMatrix withEigenvalues(const Vector& values, std::mt19937& random)
{
    DenseMatrix a = values.asDiagonal();
    for (Index k = 0; k < 2 * a.rows(); ++k) {
        const Index i = k % a.rows();
        const Index j = (i + 1 + static_cast<Index>(random() % 3)) % a.rows();
        const double angle = std::uniform_real_distribution(0.3, 1.2)(random);
        DenseMatrix q = DenseMatrix::Identity(a.rows(), a.rows());
        q(i, i) = q(j, j) = std::cos(angle);
        q(i, j) = std::sin(angle);
        q(j, i) = -q(i, j);
        a = q * a * q.transpose();
    }
    return (a + a.transpose()) / 2;
}

} // namespace

class PortraitTest : public QObject {
    Q_OBJECT

private slots:
    void itRecoversAPlantedSpectrum()
    {
        std::mt19937 random(18);
        for (int trial = 0; trial < 24; ++trial) {
            const Index size = 20 + static_cast<Index>(random() % 30);
            const Index negative = trial % 4;
            const Index zeros = trial % 3;
            Vector values = (3 * randomVector(size, trial + 1)).array().exp();
            values.head(negative) *= -1;
            values.tail(zeros).setZero();
            const Folder folder;
            const Portrait portrait = portraitOf(folder.problem(withEigenvalues(values, random)));
            QCOMPARE(portrait.nullDimension(), zeros);
            QCOMPARE(portrait.inertia().kind,
                     negative > 0 ? Inertia::Kind::Indefinite : Inertia::Kind::Positive);
            QCOMPARE(portrait.inertia().negative.value_or(0), negative);
            const Vector sizes = values.head(size - zeros).cwiseAbs();
            CHECK_NEAR(portrait.conditioning().number * sizes.minCoeff() / sizes.maxCoeff(), 1, 0.02);
        }
    }

    void thePoissonMatrixHasItsClosedForm()
    {
        const Portrait portrait = portraitOf("problem.n=31");
        QCOMPARE(lineOf(portrait, "definiteness").statement, "Positive definite");
        QVERIFY(lineOf(portrait, "null-space").standing.isExact());
        CHECK_NEAR(portrait.conditioning().number * std::pow(std::tan(std::numbers::pi / 64), 2), 1, 0.005);
    }

    void theConstantPressureIsCalledNormal()
    {
        const Portrait portrait = portraitOf("problem=stokes problem.n=8");
        QCOMPARE(lineOf(portrait, "saddle-point").statement,
                 "A saddle point, with fields of 112 and 64 unknowns");
        QCOMPARE(portrait.nullDimension(), 1);
        CHECK_CONTAINS(lineOf(portrait, "null-space").evidence, "which is normal");
    }

    void theStuckSystemsAreAsDenseAlgebraHasThem()
    {
        SKIP_WITHOUT_SHARED_DATA();
        const auto stuck = [](const std::string& name) {
            return portraitOf("problem=file problem.path=" + sharedFile("stuck/" + name + ".mtx"));
        };
        QCOMPARE(stuck("helmholtz").inertia().negative, 28);
        CHECK_NEAR(stuck("helmholtz").conditioning().number, 3409, 5);
        QCOMPARE(stuck("islands").nullDimension(), 2);
        QCOMPARE(lineOf(stuck("islands"), "pieces").statement, "2 connected pieces");
        QCOMPARE(lineOf(stuck("beam"), "nodes").statement, "2 unknowns a node");
        QCOMPARE(stuck("beam").inertia().kind, Inertia::Kind::Positive);
        CHECK_CONTAINS(lineOf(stuck("penalty"), "boundary-rows").statement, "penalty rows");
    }

    void whatRoundingBlursIsOnlyAnEstimate()
    {
        const Folder folder;
        DenseMatrix a = denseMatrixOf(*setUpFrom("problem.n=16 problem.boundary=neumann method=none"));
        a(0, 0) -= 1e-12;
        const Portrait portrait = portraitOf(folder.problem(a));
        QVERIFY(!lineOf(portrait, "definiteness").standing.isExact() &&
                !lineOf(portrait, "null-space").standing.isExact());
    }

    void oneMultiplierMakesASaddlePoint()
    {
        const Folder folder;
        DenseMatrix a = DenseMatrix::Ones(257, 257);
        a.topLeftCorner(256, 256) =
            denseMatrixOf(*setUpFrom("problem.n=16 problem.boundary=neumann method=none"));
        a(256, 256) = 0;
        QCOMPARE(lineOf(portraitOf(folder.problem(a)), "saddle-point").statement,
                 "A saddle point with only 1 constraint");
    }

    void withoutAFactorisationItClaimsLess()
    {
        const Portrait portrait(
            setUpFrom("problem=convection problem.scheme=central problem.epsilon=1e-3 method=none")
                ->problem->matrix,
            {0, 0});
        QVERIFY(!lineOf(portrait, "null-space").standing.isExact());
        QVERIFY(!lineOf(portrait, "condition").standing.isAvailable());
    }
};

QTEST_APPLESS_MAIN(PortraitTest)
#include "test_portrait.moc"
