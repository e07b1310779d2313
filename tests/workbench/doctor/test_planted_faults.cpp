#include "tests/support/checks.h"

#include "solvers/io/matrix_market.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "workbench/doctor/doctor.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>

#include <random>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// A healthy set-up, and its twin with one fault.
struct Twins {
    std::string kind;
    std::string healthy;
    std::string faulty;
};

class Planter {
public:
    explicit Planter(unsigned seed) : m_generator(seed) {}

    static constexpr int faultCount = 25;

    Twins plant(int fault)
    {
        return fault < 12 ? inSolver(fault) : fault < 18 ? inEquation(fault - 12) : inFile(fault - 18);
    }

private:
    int between(int least, int most)
    {
        return least + static_cast<int>(m_generator() % static_cast<unsigned>(most - least + 1));
    }
    double among(double least, double most) { return least + (most - least) * between(0, 100) / 100; }
    std::string oneOf(const std::vector<std::string>& words)
    {
        return words[between(0, static_cast<int>(words.size()) - 1)];
    }
    std::string size() { return fmt::format(" problem.n={} ", between(20, 44)); }
    std::string nestedSize()
    {
        return oneOf({" problem.n=15 ", " problem.n=23 ", " problem.n=31 ", " problem.n=47 "});
    }
    std::string start() { return fmt::format(" start=random seed={} ", between(1, 999)); }

    /// Symmetric and definite, and smooth enough for any cycle.
    std::string diffusion()
    {
        return oneOf({"problem=poisson", fmt::format("problem=custom problem.dxx=1+{}*x", among(0, 0.6)),
                      fmt::format("problem=anisotropic problem.epsilon={} problem.angle={}", among(0.75, 1),
                                  between(0, 90))});
    }

    static Twins twins(const std::string& kind, const std::string& common, const std::string& healthy,
                       const std::string& faulty)
    {
        return {kind, common + " " + healthy, common + " " + faulty};
    }

    Twins inSolver(int fault)
    {
        switch (fault) {
        case 0:
            return twins("damping", diffusion() + nestedSize() + start() + "method.smoother=jacobi", "",
                         fmt::format("method.smoother.omega={}", among(1.02, 1.6)));
        case 1:
            return twins("damping",
                         diffusion() + size() + start() +
                             oneOf({"method=amg", "method=multigrid method.smoother=gauss-seidel"}),
                         "",
                         fmt::format("method.smoother.omega={}",
                                     between(0, 1) == 0 ? among(0.03, 0.12) : among(1.92, 2.3)));
        case 2:
            return twins("weak-smoother", diffusion() + nestedSize() + start(), "",
                         "method.pre=0 method.post=0");
        case 3:
            return twins(
                "weak-smoother",
                fmt::format("problem=anisotropic problem.epsilon={}", std::pow(10, among(-4, -1.7))) +
                    nestedSize() + start() + "method.smoother=zebra",
                "method.smoother.direction=y", "method.smoother.direction=x");
        case 4:
            return twins("coarse-correction",
                         diffusion() + oneOf({" problem.n=31 ", " problem.n=47 "}) + start() +
                             "method.levels=2",
                         "", fmt::format("method.coarse-sweeps={}", between(1, 3)));
        case 5:
            return twins("coarse-correction",
                         diffusion() + oneOf({" problem.n=32 ", " problem.n=48 "}) + start(), "",
                         "method.transfer=aggregation");
        case 6:
            return twins("restart-stagnation",
                         diffusion() + fmt::format(" problem.n={} ", between(30, 44)) +
                             "krylov=gmres method=" + oneOf({"ilu", "symmetric-gauss-seidel"}),
                         "krylov.restart=60", "krylov.restart=1");
        case 7:
            return twins("not-symmetric", diffusion() + size() + "krylov=cg stop.iterations=500",
                         "method=symmetric-gauss-seidel", "method=gauss-seidel");
        case 8:
            return twins("not-symmetric",
                         fmt::format("problem=convection problem.epsilon={} problem.angle={}",
                                     among(0.005, 0.05), between(0, 360)) +
                             size() + "method=ilu stop.iterations=500",
                         "krylov=gmres", "krylov=cg");
        case 9:
            return twins("round-off-floor",
                         diffusion() + size() +
                             oneOf({"method=amg", "method=multigrid", "method=ilu krylov=gmres"}),
                         "", fmt::format("stop.tolerance=1e-{}", between(18, 24)));
        case 10:
            return twins("poor-setting",
                         diffusion() + fmt::format(" problem.n={} ", between(30, 44)) +
                             "method=ilut krylov=gmres krylov.restart=10",
                         "", oneOf({"method.tolerance=0.9", "prepare.shift=10"}));
        default:
            return twins("near-null-space",
                         fmt::format("problem=elasticity problem.n={} problem.nu={} krylov=cg method=amg",
                                     between(10, 16), among(0.2, 0.35)),
                         "method.coarsening=aggregation",
                         oneOf({"method.coarsening=aggregation method.modes=constant",
                                "method.coarsening=classical krylov=none stop.iterations=300"}));
        }
    }

    Twins inEquation(int fault)
    {
        const std::string neumann = "problem=custom problem.left=neumann problem.right=neumann "
                                    "problem.top=neumann problem.source=1+x";
        switch (fault) {
        case 0:
            return twins(
                "weak-smoother",
                "problem=anisotropic" + nestedSize() + start() + "problem.angle=" + oneOf({"0", "90"}),
                "problem.epsilon=1", fmt::format("problem.epsilon={}", std::pow(10, among(-4, -1.5))));
        case 1:
            return twins("coarse-correction",
                         fmt::format("problem=jumps problem.contrast={} problem.blocks={}",
                                     std::pow(10, among(3, 6)), between(3, 5)) +
                             oneOf({" problem.n=33 ", " problem.n=41 "}) + start() +
                             "stop.iterations=300 method=mgd9v",
                         "", "method.transfer=bilinear");
        case 2:
            return twins("inconsistent",
                         neumann + size() +
                             oneOf({"method=amg", "method=ilu krylov=gmres", "method=jacobi krylov=cg"}) +
                             " stop.iterations=400",
                         "", "problem.bottom=neumann");
        case 3:
            return twins("indefinite",
                         "problem=custom" + nestedSize() +
                             oneOf({"method=amg", "method=multigrid", "method=ic krylov=cg"}) +
                             " stop.iterations=400",
                         "", fmt::format("problem.reaction=-{}", between(150, 600)));
        case 4:
            return twins(
                "convection-dominated",
                fmt::format("problem=convection problem.scheme=central problem.angle={}", between(0, 360)) +
                    nestedSize() + oneOf({"method=multigrid", "method=amg"}),
                "problem.epsilon=1", fmt::format("problem.epsilon={}", std::pow(10, among(-3.2, -2.5))));
        default:
            return twins("saddle-point",
                         fmt::format("problem=stokes problem.n={} krylov=gmres", between(6, 20)),
                         "method=field-split", "method=" + oneOf({"amg", "jacobi", "gauss-seidel"}));
        }
    }

    std::string fileOf(const SparseMatrix& a, const Vector& b)
    {
        ++m_files;
        return fmt::format("problem=file problem.path={} problem.rhs={} ",
                           m_folder.write(fmt::format("a{}.mtx", m_files), toMatrixMarket(a)),
                           m_folder.write(fmt::format("b{}.mtx", m_files), toMatrixMarket(b)));
    }

    Twins inFile(int fault)
    {
        const int n = between(12, 28);
        const SparseMatrix a =
            setUpFrom(diffusion() + fmt::format(" problem.n={} method=none", n))->matrix().sparse();
        const Vector x = randomVector(a.rows(), between(1, 999));
        const Vector factors = (among(7, 12) * randomVector(a.rows(), between(1000, 9999))).array().exp();
        const auto changed = [&](const std::string& kind, const SparseMatrix& faulty,
                                 const std::string& solver) {
            return Twins{kind, fileOf(a, a * x) + solver, fileOf(faulty, faulty * x) + solver};
        };
        SparseMatrix faulty = a;
        switch (fault) {
        case 0:
            return changed("bad-scaling", rowsScaled(a, factors),
                           "method=none krylov=gmres krylov.restart=100 stop.iterations=400");
        case 1:
            return changed("bad-scaling", rowsScaled(a, factors), "method=amg stop.iterations=200");
        case 2: {
            Ordering rows = naturalOrder(a.rows());
            std::swap(rows[between(0, n)], rows[between(5 * n, 8 * n)]);
            return changed("zero-diagonal", submatrix(a, rows, naturalOrder(a.rows())),
                           oneOf({"method=amg", "method=symmetric-gauss-seidel krylov=gmres",
                                  "method=jacobi krylov=bicgstab"}));
        }
        case 3: {
            // The first elimination cancels the second pivot, in a matrix that stays regular.
            faulty.coeffRef(0, 0) = faulty.coeffRef(1, 1) = 2;
            faulty.coeffRef(0, 1) = 1;
            faulty.coeffRef(1, 0) = 4;
            return changed("zero-pivot", faulty, "method=ilu krylov=gmres");
        }
        case 4: {
            Vector b = a * x;
            for (int i = 0; i < n; ++i) {
                faulty.coeffRef(i, i) = b[i] = 1e30;
            }
            return {"false-convergence", fileOf(a, a * x) + "method=ilu krylov=gmres",
                    fileOf(faulty, b) + "method=ilu krylov=gmres"};
        }
        case 5: {
            // An unknown that no equation mentions.
            const int unused = between(0, n * n - 1);
            faulty.prune([&](Index i, Index j, double) { return i != unused && j != unused; });
            return changed("singular", faulty, "method=" + oneOf({"direct", "ilu krylov=gmres", "amg"}));
        }
        default:
            return twins(
                "unstable-factor",
                fmt::format("problem=convection problem.scheme=central problem.angle={} problem.epsilon={}",
                            between(125, 145), among(0.0005, 0.001)) +
                    fmt::format(" problem.n={} ", between(28, 40)) + "krylov=gmres stop.iterations=400",
                "method=ilut method.fill=10", "method=ilu");
        }
    }

    std::minstd_rand m_generator;
    Folder m_folder;
    int m_files = 0;
};

/// As the command line takes them.
Run runOfWords(const std::string& words)
{
    return solve(withSuitableSolver({}, parseAssignments(words + " doctor.seconds=600")).experiment);
}

std::string summaryOf(const std::string& words, const Run& run, const std::vector<Diagnosis>& found)
{
    return fmt::format("{}: {} after {}; {}", words, run.history().verdict(), run.history().iterations(),
                       found.empty() ? "no finding"
                                     : found.front().finding.kind + ": " + found.front().finding.message +
                                           " " + found.front().describeEvidence());
}

} // namespace

class PlantedFaultsTest : public QObject {
    Q_OBJECT

private slots:
    void theFirstFindingNamesTheFaultAndNoHealthyTwinHasOne()
    {
        constexpr int cases = 200;
        Planter planter(qEnvironmentVariableIsSet("SOLVERSCOPE_SEED")
                            ? qEnvironmentVariableIntValue("SOLVERSCOPE_SEED")
                            : 18);
        int named = 0;
        int falseAlarms = 0;
        int brokenFixes = 0;
        for (int k = 0; k < cases; ++k) {
            const auto [kind, healthy, faulty] = planter.plant(k % Planter::faultCount);
            const Run twin = runOfWords(healthy);
            if (const std::vector<Diagnosis> found = diagnose(*twin.setup(), twin.history());
                !found.empty()) {
                ++falseAlarms;
                qWarning("false alarm: %s", summaryOf(healthy, twin, found).c_str());
            }
            const Run run = runOfWords(faulty);
            const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
            if (!found.empty() && found.front().finding.kind == kind && !found.front().fix.empty()) {
                ++named;
            } else {
                qInfo("not %s with a fix: %s", kind.c_str(), summaryOf(faulty, run, found).c_str());
            }
            for (const Diagnosis& diagnosis : found) {
                if (!diagnosis.fix.empty() &&
                    std::string(solve(run.setup()->experiment.with(diagnosis.fix)).history().verdict()) !=
                        "converged") {
                    ++brokenFixes;
                    qWarning("%s does not mend %s", toWords(diagnosis.fix).c_str(), faulty.c_str());
                }
            }
        }
        qInfo("%d of %d faults named", named, cases);
        QCOMPARE(falseAlarms, 0);
        QCOMPARE(brokenFixes, 0);
        QVERIFY(named >= cases * 95 / 100);
    }
};

QTEST_APPLESS_MAIN(PlantedFaultsTest)
#include "test_planted_faults.moc"
