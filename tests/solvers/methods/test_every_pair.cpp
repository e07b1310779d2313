#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// What a pair of a problem and a solver should do.
enum class Expectation {
    Convergence,
    /// The iteration matrix has an eigenvalue outside the unit circle.
    NoConvergence,
    /// CG is outside its assumptions and must say so, whatever it then does.
    WarningOfAsymmetry,
    /// Theory promises nothing: the radius is near 1, or the Krylov method is not optimal. It must not claim
    /// more than it has done.
    Honesty,
};

constexpr int mostSteps = 2000;

bool isAmong(const std::string& name, std::initializer_list<const char*> names)
{
    return std::ranges::any_of(names, [&](const char* one) { return name == one; });
}

/// The manual's list of what each method needs, written down a second time.
bool suits(const std::string& method, const Operator& a, bool hasSplines)
{
    const bool isPlanar = a.grid() != nullptr && a.grid()->dim < 3;
    if (isAmong(method, {"line", "symmetric-line", "zebra", "sip", "msip", "sis"})) {
        return a.hasScalarGrid();
    }
    if (isAmong(method, {"ilu7", "mgd9v", "illu"})) {
        return isPlanar && (method == "illu" || a.hasScalarGrid());
    }
    const bool isSaddlePoint = !a.structure().constraints.empty();
    if (isAmong(method, {"vanka", "field-split", "shifted-laplacian"})) {
        return method == "shifted-laplacian"
                   ? a.isComplex()
                   : isSaddlePoint || (method != "vanka" && a.unknownsPerNode() > 1 && !a.isComplex());
    }
    if (method == "scms") {
        return a.structure().splines != nullptr;
    }
    if (method == "ic") {
        const DenseMatrix dense = a.sparse();
        return dense.isApprox(dense.transpose(), 1e-12);
    }
    return method == "multigrid" ? a.grid() != nullptr || isSaddlePoint || hasSplines
                                 : method != "p-multigrid" || hasSplines;
}

bool shouldBeRefused(const Settings& settings, const Setup& bare)
{
    const std::string method = settings.text("method");
    const bool hasSmoother = isAmong(method, {"multigrid", "amg"});
    const std::string smoother = hasSmoother ? settings.text("method.smoother") : "none";
    const bool hasSplines = settings.text("problem") == "iga";
    if (!suits(method, bare.matrix(), hasSplines)) {
        return true;
    }
    // A hierarchy of one level never builds its smoother, and the coarse levels of AMG have no grid.
    const Hierarchy levels =
        hasSmoother
            ? setUp(bare.experiment.with("method=" + method + (method == "amg" ? " method.coarsest=4" : "")),
                    &bare)
                  ->anatomy.levels
            : Hierarchy();
    for (const Level& level : levels) {
        if (level.intergrid && !suits(smoother, *level.matrix, false)) {
            return true;
        }
    }
    return isAmong(method, {"krylov", "ilum"}) &&
           isAmong(settings.text("krylov"), {"cg", "minres", "bicgstab"});
}

Expectation expectationOf(const Setup& setup)
{
    const std::string krylov = setup.experiment.settings().text("krylov");
    if (!setup.method->isLinear() && krylov == "steepest-descent") {
        // Where its inner iteration is exact, it is as symmetric as the matrix.
        const DenseMatrix columns = approximateInverse(*setup.method);
        const bool isExact = (denseMatrixOf(setup) * columns).isIdentity(1e-9);
        return (setup.method->isSymmetric() || isExact) && setup.matrix().isSymmetric()
                   ? Expectation::Honesty
                   : Expectation::WarningOfAsymmetry;
    }
    if (!setup.method->isLinear()) {
        return krylov == "gmres" ? Expectation::Convergence : Expectation::Honesty;
    }
    const DenseMatrix a = denseMatrixOf(setup);
    const DenseMatrix b = approximateInverse(*setup.method);
    if (isAmong(krylov, {"cg", "minres"})) {
        const bool isSymmetric = a.isApprox(a.transpose(), 1e-11) && b.isApprox(b.transpose(), 1e-9);
        const bool isDefinite = setup.matrix().structure().constraints.empty() && !setup.matrix().isComplex();
        return !isSymmetric ? Expectation::WarningOfAsymmetry
               : isDefinite ? Expectation::Convergence
                            : Expectation::Honesty;
    }
    if (krylov == "steepest-descent") {
        return a.isApprox(a.transpose(), 1e-11) && b.isApprox(b.transpose(), 1e-9)
                   ? Expectation::Honesty
                   : Expectation::WarningOfAsymmetry;
    }
    if (krylov == "gmres") {
        return Expectation::Convergence; // It is not restarted.
    }
    const double radius = eigenvaluesOf(setup).radius;
    // Truncated GCR converges if its first step gains in every direction, for which ‖I − AB‖ < 1 is enough.
    const bool mayStandStill =
        krylov == "gcr" && !setup.matrix().isSymmetric() &&
        DenseMatrix(DenseMatrix::Identity(a.rows(), a.cols()) - a * b).operatorNorm() >= 1;
    if (radius < 0.98 && !mayStandStill) {
        return Expectation::Convergence;
    }
    return krylov == "none" && radius > 1.02 ? Expectation::NoConvergence : Expectation::Honesty;
}

/// Empty if the pair does what it should.
std::string faultOf(const Experiment& experiment, const Setup& bare)
{
    std::optional<Run> run;
    const std::string refusal = inputErrorOf([&] { run.emplace(setUp(experiment, &bare)); });
    if (run && run->setup()->failure && !bare.matrix().structure().constraints.empty()) {
        return run->setup()->failure->row ? "" : "does not name the row of the zero block that stops it";
    }
    if (shouldBeRefused(experiment.settings(), bare)) {
        // It names the key, the cause and, after a semicolon, the way out.
        const bool explains = (refusal.starts_with("method") || refusal.starts_with("krylov")) &&
                              refusal.find("; ") != std::string::npos;
        return explains ? "" : "should be refused with a reason, but gives " + refusal;
    }
    if (!run || !run->setup()->method) {
        return "cannot be set up: " + (run ? run->setup()->failure->message : refusal);
    }
    run->finish();
    const History& history = run->history();
    const bool hasConverged = history.status == Status::Converged;
    const Vector residual = bare.problem->rhs - denseMatrixOf(bare) * run->solution();
    if (hasConverged ? residual.norm() > 1.01e-8 * history.reference
                     : history.status != Status::Limit && history.findings.empty()) {
        return "misreports its outcome";
    }
    const Expectation expected = expectationOf(*run->setup());
    const bool warns = findingKinds(history).find("not-symmetric") != std::string::npos;
    if (warns != (expected == Expectation::WarningOfAsymmetry)) {
        return warns ? "is wrongly called unsymmetric" : "should be called unsymmetric";
    }
    if (expected == (hasConverged ? Expectation::NoConvergence : Expectation::Convergence)) {
        return std::string("should not end as ") + nameOf(history.status);
    }
    return {};
}

} // namespace

class EveryPairTest : public QObject {
    Q_OBJECT

private slots:
    void everyPairDoesWhatTheoryPromises_data()
    {
        QTest::addColumn<QString>("problem");
        const std::map<std::string, QString> small = {{"iga", "problem.refine=2"},
                                                      {"lshape", "problem.n=3"},
                                                      {"file", ""},
                                                      {"elasticity", "problem.n=2"},
                                                      {"mesh", "problem.n=1 problem.fixed=x-low"},
                                                      {"stokes", "problem.n=6"},
                                                      {"helmholtz", "problem.n=6 problem.k=3"}};
        for (const std::string& name : builtInNamesOf(Family::Problem)) {
            QTest::newRow(name.c_str()) << "problem=" + QString::fromStdString(name) + " " +
                                               (small.contains(name) ? small.at(name) : "problem.n=9");
        }
        for (const char* variant : {"problem.dim=1 problem.n=9", "problem.dim=3 problem.n=5",
                                    "problem.boundary=neumann problem.n=8",
                                    "problem.boundary=periodic problem.n=8", "problem.n=1"}) {
            QTest::newRow(variant) << variant;
        }
    }

    void everyPairDoesWhatTheoryPromises()
    {
        QFETCH(const QString, problem);
        const Folder folder;
        const Experiment base(problem.startsWith("problem=file")
                                  ? folder.problem(randomDominantMatrix(30, 0.1, 1))
                                  : problem.toStdString());
        std::vector<std::string> solvers;
        for (const std::string& method : builtInNamesOf(Family::Method)) {
            for (const std::string& krylov : builtInNamesOf(Family::Krylov)) {
                solvers.push_back("method=" + method + " krylov=" + krylov +
                                  (krylov == "gmres" ? " krylov.restart=1000" : ""));
            }
        }
        for (const std::string& smoother : builtInNamesOf(Family::Smoother)) {
            solvers.push_back("method=multigrid method.smoother=" + smoother);
            solvers.push_back("method=amg method.coarsest=4 method.smoother=" + smoother);
        }
        const SetupPtr bare =
            setUp(base.with("method=none start=random stop.iterations=" + std::to_string(mostSteps)));
        int faults = 0;
        for (const std::string& solver : solvers) {
            if (const std::string fault = faultOf(bare->experiment.with(solver), *bare); !fault.empty()) {
                qWarning("%s %s", solver.c_str(), fault.c_str());
                ++faults;
            }
        }
        QCOMPARE(faults, 0);
    }
};

QTEST_APPLESS_MAIN(EveryPairTest)
#include "test_every_pair.moc"
