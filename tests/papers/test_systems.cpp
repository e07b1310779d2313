// Elasticity, Stokes flow, waves and advection, against the values of an independent implementation.
#include "tests/support/checks.h"

#include "solvers/linalg/real_form.h"

#include <fmt/format.h>

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string fullGmres = " krylov=gmres krylov.restart=1000";

std::string beam(int dim, int cells)
{
    return fmt::format("problem=elasticity problem.dim={} problem.n={} krylov=cg ", dim, cells);
}

/// For k = 10, 20 and 40, with k h = 0.625.
std::string waves(bool absorbs, int k)
{
    return fmt::format("problem=helmholtz problem.boundary={} problem.k={} problem.n={} ",
                       absorbs ? "absorbing" : "dirichlet", k, k * 16 / 10 + (absorbs ? 1 : -1));
}

/// Without a direct solve for the true error, which would take most of the time.
Run quickRun(const std::string& words)
{
    Run run(setUp(Experiment(words), nullptr, {0, 0}));
    run.finish();
    return run;
}

/// Empty if each run takes its steps, within that share or at least `least`.
std::string missedSteps(const std::vector<std::string>& problems, const std::string& solver,
                        const std::vector<int>& expected, double share, int least)
{
    std::string misses;
    for (std::size_t k = 0; k < expected.size(); ++k) {
        const History history = quickRun(problems[k] + " " + solver).history();
        if (history.status != Status::Converged ||
            std::abs(history.iterations() - expected[k]) > std::max<double>(least, share * expected[k])) {
            misses +=
                fmt::format("{} {}: {} for {}\n", problems[k], solver, history.iterations(), expected[k]);
        }
    }
    return misses;
}

/// (‖r₅₀‖ / ‖r₃₀‖)^(1/20) for b = 0, from a real start.
double settledRate(const Method& method)
{
    const Operator& a = method.matrix();
    Vector x = a.isComplex() ? realFormOf(randomVector(a.size() / 2, 1).cast<Complex>().eval())
                             : randomVector(a.size(), 1);
    const Vector zero = Vector::Zero(a.size());
    double before = 0;
    for (int step = 1; step <= 50; ++step) {
        method.step(zero, x);
        a.nullSpace().right.removeFrom(x);
        before = step == 30 ? (a.sparse() * x).norm() : before;
    }
    return std::pow((a.sparse() * x).norm() / before, 0.05);
}

double operatorComplexityOf(const std::string& words)
{
    return setUp(Experiment(words), nullptr, {0, 0})->anatomy.complexity(&Operator::nonZeros);
}

Index countNear(const std::vector<Complex>& values, Complex target, double distance)
{
    return std::ranges::count_if(values, [&](Complex value) { return std::abs(value - target) < distance; });
}

} // namespace

#define CHECK_STEPS(...)                                                                                     \
    do {                                                                                                     \
        const std::string misses = missedSteps(__VA_ARGS__);                                                 \
        QTest::qVerify(misses.empty(), "steps", misses.c_str(), __FILE__, __LINE__);                         \
    } while (false)

class SystemsTest : public QObject {
    Q_OBJECT

private slots:
    void theProblemsHaveTheirChecksums()
    {
        struct Checksum {
            std::string words;
            Index unknowns;
            Index nonZeros;
            double norm;
            double rhsNorm;
            double product;
        };
        for (const Checksum& row : std::vector<Checksum>{
                 {beam(2, 4), 160, 1816, 27.9182489, 0.456613725, 589.456749},
                 {beam(3, 2), 216, 7338, 7.8056169, 0.504859201, 570.962115},
                 {"problem=stokes problem.n=8", 176, 948, 49.3862329, 5.29150262, 6.67448412},
                 {waves(false, 10) + "problem.complex=false", 225, 1065, 61.4101561, 1, -0.598383845},
                 {"problem=advection problem.n=8", 64, 288, 3.10514585, 0.395061728, 9.62093912}}) {
            const auto problem = setUpFrom(row.words + " method=none")->problem;
            QCOMPARE(problem->matrix->size(), row.unknowns);
            QCOMPARE(problem->matrix->nonZeros(), row.nonZeros);
            CHECK_NEAR(problem->matrix->sparse().norm() / row.norm, 1, 1e-7);
            CHECK_NEAR(problem->rhs.norm() / row.rhsNorm, 1, 1e-7);
            CHECK_NEAR(problem->rhs.dot(problem->solution.value()) / row.product, 1, 1e-7);
        }
        const auto absorbing = setUpFrom(waves(true, 10) + "method=none")->problem;
        QCOMPARE(complexPartsOf(absorbing->matrix->sparse()).first->nonZeros(), 1377);
        CHECK_NEAR(absorbing->matrix->sparse().norm() / std::numbers::sqrt2, 64.3962576, 1e-6);
        CHECK_NEAR(std::abs(asComplex(absorbing->rhs).dot(asComplex(absorbing->solution.value())) -
                            Complex(0.370274573, 0.263509828)),
                   0, 1e-8);
    }

    void blockMethodsGainLittleOnTheBeam()
    {
        const std::vector beams = {beam(2, 8), beam(2, 16), beam(3, 4)};
        CHECK_STEPS(beams, "method=jacobi", {127, 258, 78}, 0.03, 1);
        CHECK_STEPS(beams, "method=jacobi method.blocks=on", {126, 258, 75}, 0.03, 1);
        CHECK_STEPS(beams, "method=symmetric-gauss-seidel", {67, 127, 67}, 0.03, 1);
        CHECK_STEPS(beams, "method=symmetric-gauss-seidel method.blocks=on", {67, 127, 66}, 0.03, 1);
        CHECK_STEPS(beams, "method=ilu", {47, 83, 56}, 0.03, 1);
        CHECK_STEPS(beams, "method=ilu method.blocks=on", {38, 70, 44}, 0.03, 1);
    }

    void aggregationNeedsTheRigidBodyModes()
    {
        const std::vector beams = {beam(2, 8), beam(2, 16), beam(2, 32), beam(2, 64),
                                   beam(3, 4), beam(3, 8),  beam(3, 12)};
        const std::string amg = "method=amg method.coarsening=aggregation ";
        CHECK_STEPS(beams, amg + "method.modes=constant", {35, 63, 122, 239, 41, 71, 102}, 0.1, 2);
        CHECK_STEPS(beams, amg + "method.modes=translations", {21, 22, 29, 33, 29, 38, 42}, 0.1, 2);
        CHECK_STEPS(beams, amg, {11, 13, 13, 15, 10, 15, 12}, 0.1, 2);
        CHECK_STEPS(beams, amg + "problem.nu=0.49", {36, 43, 42, 50, 38, 47, 42}, 0.1, 2);
        CHECK_STEPS(beams, amg + "method.prolongation=tentative", {19, 34, 38, 65, 18, 35, 35}, 0.1, 2);
        CHECK_STEPS(beams, amg + "method.smoother=gauss-seidel", {14, 15, 15, 17, 13, 18, 15}, 0.1, 2);
        CHECK_STEPS(beams, amg + "method.prolongation=energy", {11, 11, 11, 10, 9, 12, 10}, 0.1, 2);
        CHECK_STEPS(beams, "method=amg method.coarsening=root-node", {12, 12, 16, 16, 16, 17, 23}, 0.1, 2);
        constexpr std::array smoothed = {1.30, 1.37, 1.37, 1.39, 1.19, 1.20, 1.26};
        constexpr std::array rootNode = {1.25, 1.37, 1.40, 1.43, 1.07, 1.10, 1.21};
        for (std::size_t k = 0; k < beams.size(); ++k) {
            CHECK_NEAR(operatorComplexityOf(beams[k] + amg), smoothed.at(k), 0.05);
            CHECK_NEAR(operatorComplexityOf(beams[k] + "method=amg method.coarsening=root-node"),
                       rootNode.at(k), 0.05);
        }
    }

    void aggregatesHaveTheirSizesAndDeadUnknownsAreHeld()
    {
        const auto sizesOf = [](const std::string& words) {
            std::vector<Index> sizes;
            std::ranges::transform(
                setUpFrom(words + " method=amg method.coarsening=aggregation")->anatomy.levels,
                std::back_inserter(sizes), [](const Level& level) { return level.matrix->size(); });
            return sizes;
        };
        QCOMPARE(sizesOf(beam(2, 16)), (std::vector<Index>{2176, 396, 48}));
        QCOMPARE(sizesOf(beam(3, 8)), (std::vector<Index>{7776, 594, 24}));
        const std::string thin =
            beam(3, 4) + "method=amg method.coarsening=aggregation method.node-coupling=0.2";
        const DenseMatrix p = namedMatrixOf(*setUpFrom(thin), "P0");
        QCOMPARE(p.cols(), 732);
        QCOMPARE((p.colwise().norm().array() == 0).count(), 57);
        CHECK_STEPS({thin}, "", {17}, 0.1, 2);
    }

    void aFieldSplitIsAsGoodAsItsSchurComplement()
    {
        const std::vector<std::string> cavities = {
            "problem=stokes problem.n=8", "problem=stokes problem.n=16", "problem=stokes problem.n=32",
            "problem=stokes problem.n=64"};
        for (const auto& [parts, minres, gmres] :
             std::vector<std::tuple<std::string, std::vector<int>, std::vector<int>>>{
                 {"method.schur=mass method.first=direct", {15, 19, 19, 19}, {8, 10, 10, 10}},
                 {"method.schur=product method.first=direct", {33, 57, 99}, {17, 27, 43, 67}},
                 {"method.schur=diagonal method.first=direct", {19, 23, 27, 27}, {10, 12, 14, 14}},
                 {"method.schur=commutator method.first=direct", {13, 17, 23, 27}, {7, 9, 12, 14}},
                 {"method.first.modes=constant method.first.pre=1 method.first.post=1",
                  {15, 34, 37, 37},
                  {8, 16, 18, 18}}}) {
            CHECK_STEPS(cavities, "method=field-split krylov=minres " + parts, minres, 0.05, 2);
            CHECK_STEPS(cavities, "method=field-split " + parts + fullGmres, gmres, 0.05, 2);
        }
        CHECK_STEPS(cavities, "method=field-split method.schur=exact krylov=minres", {3, 3, 3, 3}, 0, 0);
        CHECK_STEPS(cavities, "method=field-split method.schur=exact krylov=gmres", {2, 2, 2, 2}, 0, 0);
    }

    /// The reference's count for this run, 173, is decided by rounding. The true residual hovers about the
    /// tolerance from step 170 to 190, so SciPy's MINRES takes 173 to 180 steps, by the ordering of its
    /// factors, and this one 177 to 185, by OpenBLAS's kernel. These residuals of SciPy's are the same in
    /// every ordering.
    void aLongMinresRunHasTheResidualsOfSciPy()
    {
        const History history = quickRun("problem=stokes problem.n=64 method=field-split krylov=minres "
                                         "method.schur=product method.first=direct")
                                    .history();
        QCOMPARE(history.status, Status::Converged);
        CHECK_NEAR(history.relativeResidual(11), 0.093551129115, 1e-11);
        CHECK_NEAR(history.relativeResidual(21), 0.0117607, 1e-7);
        CHECK_NEAR(history.relativeResidual(31), 0.00229187, 1e-8);
    }

    void theExactSchurComplementLeavesThreeEigenvalues()
    {
        const std::string split = "problem=stokes problem.n=8 method=field-split method.schur=exact ";
        const Eigenvalues diagonal = eigenvaluesOf(*setUpFrom(split + "krylov=minres"));
        QCOMPARE(countNear(diagonal.values, 1 - std::numbers::phi, 1e-9), 63);
        QCOMPARE(countNear(diagonal.values, std::numbers::phi, 1e-9), 63);
        QCOMPARE(countNear(diagonal.values, 0, 1e-9), 49);
        QCOMPARE(diagonal.nullSpace.size(), 1U);
        QCOMPARE(countNear(eigenvaluesOf(*setUpFrom(split + "krylov=gmres")).values, 0, 1e-5), 175);
    }

    /// The second column of the reference repeats the coarse correction from a fresh residual, which is not
    /// the textbook W-cycle.
    void multigridWithVankaSolvesTheCavity()
    {
        struct Row {
            std::string words;
            std::array<double, 6> rates;
            std::array<int, 6> cycles;
        };
        for (const Row& row :
             std::vector<Row>{{"", {0.159, 0.121, 0.184, 0.132, 0.239, 0.184}, {12, 10, 12, 10, 12, 10}},
                              {"method.pre=2 method.post=2",
                               {0.080, 0.046, 0.110, 0.056, 0.162, 0.055},
                               {8, 7, 9, 7, 9, 7}},
                              {"method.smoother.omega=1",
                               {0.196, 0.167, 0.269, 0.224, 0.295, 0.261},
                               {13, 13, 17, 14, 18, 14}},
                              {"method.coarse=galerkin",
                               {0.128, 0.123, 0.139, 0.131, 0.190, 0.190},
                               {10, 10, 10, 10, 9, 9}}}) {
            for (std::size_t k = 0; k < 6; ++k) {
                const Run run = quickRun(
                    fmt::format("problem=stokes problem.n={} method=multigrid method.corrections={} {}",
                                16 << (k / 2), 1 + k % 2, row.words));
                CHECK_NEAR(run.history().iterations(), row.cycles.at(k), 1);
                CHECK_NEAR(settledRate(*run.setup()->method), row.rates.at(k), 0.02);
            }
        }
    }

    void theTextbookWCycleAgreesWithNumpy()
    {
        const Run run = quickRun("problem=stokes problem.n=16 method=multigrid method.cycle=W");
        QCOMPARE(run.history().iterations(), 12);
        CHECK_NEAR(settledRate(*run.setup()->method), 0.149724, 1e-5);
    }

    void theShiftedLaplacianTakesTheStepsOfComplexGmres()
    {
        const std::vector problems = {waves(false, 10), waves(false, 20), waves(false, 40),
                                      waves(true, 10),  waves(true, 20),  waves(true, 40)};
        const std::string shifted = "method=shifted-laplacian" + fullGmres;
        CHECK_STEPS(problems, shifted + " method.solver=direct", {14, 35, 102, 14, 25, 42}, 0.03, 1);
        CHECK_STEPS(problems, shifted + " method.solver=direct krylov.paired=false",
                    {24, 63, 190, 18, 30, 48}, 0.03, 1);
        CHECK_STEPS(problems, shifted + " method.solver.cycle=V", {20, 49, 170, 20, 40, 79}, 0.03, 1);
        CHECK_STEPS(problems, shifted + " method.solver.cycle=V krylov.paired=false",
                    {29, 96, 396, 26, 48, 112}, 0.03, 1);
        CHECK_STEPS(problems, shifted, {19, 40, 107, 17, 28, 43}, 0.03, 1);
        constexpr std::array plainRates = {2.00, 30.2, 42.5, 0.695, 21.8, 38.3};
        for (std::size_t k = 0; k < problems.size(); ++k) {
            CHECK_NEAR(settledRate(*setUpFrom(problems[k] + "method=multigrid")->method) / plainRates.at(k),
                       1, 0.05);
        }
    }

    void aComplexProblemHasItsOwnEigenvaluesOnly()
    {
        const auto smallest = [](const Eigenvalues& found) {
            return std::abs(1.0 - std::ranges::min(found.values, {},
                                                   [](Complex value) { return std::abs(1.0 - value); }));
        };
        const Eigenvalues circle =
            eigenvaluesOf(*setUpFrom(waves(false, 10) + "method=shifted-laplacian method.solver=direct"));
        QCOMPARE(circle.values.size(), 225U);
        for (const Complex value : circle.values) {
            CHECK_NEAR(std::abs(value - 0.5), 0.5, 1e-10);
        }
        QCOMPARE(std::ranges::count_if(circle.values, [](Complex value) { return (1.0 - value).imag() < 0; }),
                 6);
        CHECK_NEAR(smallest(circle), 0.077258, 1e-6);
        CHECK_NEAR(smallest(eigenvaluesOf(
                       *setUpFrom(waves(true, 10) + "method=shifted-laplacian method.solver=direct"))),
                   0.482661, 1e-6);

        // Too large for all of them. λ = (μ − κ²) / (μ − (1 + iβ) κ²) for the eigenvalues μ of the Laplacian.
        std::vector<Complex> exact;
        const auto wave = [](int p) { return 4 * std::pow(std::sin(p * std::numbers::pi / 64), 2); };
        for (int k = 0; k < 31 * 31; ++k) {
            const double mu = wave(k % 31 + 1) + wave(k / 31 + 1) - 0.625 * 0.625;
            exact.push_back(1.0 - mu / Complex(mu, -0.5 * 0.625 * 0.625));
        }
        const Eigenvalues outer =
            eigenvaluesOf(*setUpFrom(waves(false, 20) + "method=shifted-laplacian method.solver=direct"));
        QVERIFY(!outer.values.empty() && std::ranges::all_of(outer.values, [&](Complex value) {
            return countNear(exact, value, 1e-5) > 0;
        }));
    }

    void sparserSplittingsKeepTheComplexityDown()
    {
        const std::vector<std::string> problems = {"problem.dim=3 problem.n=24 problem.source=one krylov=cg",
                                                   beam(2, 32), beam(3, 6), beam(3, 12)};
        for (const auto& [words, steps, complexities] :
             std::vector<std::tuple<std::string, std::vector<int>, std::vector<double>>>{
                 {"method.coarsening=pmis", {7, 17, 24, 29}, {2.67, 2.26, 2.11, 2.26}},
                 {"method.coarsening=hmis", {8, 16, 23, 27}, {2.88, 2.82, 2.34, 2.89}},
                 {"method.interpolation=extended", {8, 16, 23, 27}, {3.28, 2.84, 2.51, 3.20}},
                 {"method.coarsening=pmis method.truncation=0", {6, 18, 24, 26}, {3.99, 2.88, 3.51, 4.36}},
                 {"method.coarsening=hmis method.components=false",
                  {8, 86, 46, 91},
                  {2.88, 2.32, 1.73, 2.23}}}) {
            CHECK_STEPS(problems, "method=amg " + words, steps, 0.1, 2);
            for (std::size_t k = 0; k < problems.size(); ++k) {
                CHECK_NEAR(operatorComplexityOf(problems[k] + " method=amg " + words) / complexities[k], 1,
                           0.1);
            }
        }
    }

    void airSolvesAdvection()
    {
        const std::vector<std::string> problems = {"problem=advection problem.n=32",
                                                   "problem=advection problem.n=64",
                                                   "problem=advection problem.n=128"};
        for (const auto& [words, gmres, alone] :
             std::vector<std::tuple<std::string, std::vector<int>, std::vector<int>>>{
                 {"", {5, 6, 7}, {7, 9, 9}},
                 {"method.lumping=1e-3", {5, 6, 7}, {6, 7, 8}},
                 {"method.distance=1", {6, 7, 9}, {14, 12, 16}},
                 {"problem.epsilon=0.01", {6, 7, 8}, {8, 8, 11}}}) {
            CHECK_STEPS(problems, "method=amg method.coarsening=air krylov=gmres " + words, gmres, 0, 2);
            CHECK_STEPS(problems, "method=amg method.coarsening=air " + words, alone, 0, 3);
        }
        QVERIFY(operatorComplexityOf(problems[2] + " method=amg method.coarsening=air") < 5);
    }
};

QTEST_APPLESS_MAIN(SystemsTest)
#include "test_systems.moc"
