#include "tests/support/checks.h"

#include "solvers/analysis/portrait.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/stopwatch.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/doctor.h"
#include "workbench/doctor/petsc_options.h"
#include "workbench/doctor/race.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// Two chains of springs that are held nowhere, with unknowns in unlike units.
DenseMatrix floatingChains()
{
    DenseMatrix a = DenseMatrix::Zero(6, 6);
    a.topLeftCorner(3, 3) = a.bottomRightCorner(3, 3) = DenseMatrix{{1, -1, 0}, {-1, 2, -1}, {0, -1, 1}};
    return a * Vector{{1, 2, 4, 1, 2, 4}}.asDiagonal();
}

DenseMatrix badlyScaled()
{
    const Vector scales = (12 * randomVector(60, 3)).array().exp();
    return scales.asDiagonal() * randomDominantMatrix(60, 0.1, 1) * scales.reverse().asDiagonal();
}

} // namespace

class DoctorTest : public QObject {
    Q_OBJECT

private slots:
    void aDenseRowIsNotEvenAnalysedUnasked()
    {
        constexpr int size = 50'000;
        std::vector<Triplet> entries = {{0, 0, size}};
        for (int i = 1; i < size; ++i) {
            entries.insert(entries.end(), {{i, i, 4}, {0, i, -1}, {i, 0, -2}});
        }
        const auto arrow = std::make_shared<Operator>(share(fromTriplets(size, size, entries)));
        QVERIFY(!isDirectSolveWithin(briefBudget, *arrow) && !directSolverWithin(briefBudget, arrow));
    }

    void anEmptyRowIsNamedAndHasNoSize()
    {
        DenseMatrix a = 1e9 * trussOf(10, 3);
        a.middleRows(20, 2).setZero();
        a.middleCols(20, 2).setZero();
        const Folder folder;
        const Run run = runFrom(folder.problem(a) + "method=ilu krylov=gmres doctor.seconds=600");
        CHECK_CONTAINS(diagnose(*run.setup(), run.history()).front().finding.message,
                       "row 21 and 1 other are empty");
        const std::vector<Trait> traits = Portrait(run.setup()->problem->matrix, portraitBudget).traits(600);
        QCOMPARE(std::ranges::find(traits, "scaling", &Trait::name)->statement, "Evenly scaled");
        QVERIFY(std::ranges::find(traits, "null-space", &Trait::name)->standing.isExact());
    }

    void pivotsOfTheWrongSignAreNamed()
    {
        // Kershaw's matrix is definite, and its last pivot without fill is −5. Copies are tied in a chain.
        constexpr Index copies = 60;
        DenseMatrix a = DenseMatrix::Zero(4 * copies, 4 * copies);
        for (Index k = 0; k < copies; ++k) {
            a.block(4 * k, 4 * k, 4, 4) =
                DenseMatrix{{3, -2, 0, 2}, {-2, 3, -2, 0}, {0, -2, 3, -2}, {2, 0, -2, 3}};
            if (k > 0) {
                a(4 * k, 4 * k - 1) = a(4 * k - 1, 4 * k) = 0.1;
            }
        }
        const Folder folder;
        const Run run = runFrom(folder.problem(a) + "structure=ignore method=ilu doctor.seconds=600");
        CHECK_CONTAINS(diagnose(*run.setup(), run.history()).front().finding.message,
                       "the sign of 60 of the 240 pivots");
    }

    void aMixedFormIsNoConvection()
    {
        // [I G; −Gᵀ εI], with the differences G along a chain.
        constexpr Index n = 100;
        DenseMatrix gradient = DenseMatrix::Identity(n, n);
        gradient.diagonal(1).setConstant(-1);
        DenseMatrix a(2 * n, 2 * n);
        a << DenseMatrix::Identity(n, n), gradient, -gradient.transpose(), 0.01 * DenseMatrix::Identity(n, n);
        const Folder folder;
        const Run run =
            runFrom(folder.problem(a) + "structure=ignore method=jacobi krylov=none doctor.seconds=600");
        QVERIFY(run.history().status == Status::Diverged);
        for (const Diagnosis& diagnosis : diagnose(*run.setup(), run.history())) {
            QVERIFY(diagnosis.finding.kind != "convection-dominated");
        }
    }

    void centralDifferencesOfAVaryingWindAreNamed()
    {
        for (const std::string problem : {"vortex", "aquifer"}) {
            const Run run =
                runFrom("problem=" + problem + " problem.scheme=central method=amg doctor.seconds=600");
            const DenseMatrix a = denseMatrixOf(*run.setup());
            const Finding found = diagnose(*run.setup(), run.history()).at(0).finding;
            QCOMPARE(found.kind, "convection-dominated");
            CHECK_CONTAINS(found.message, formatCount((a.cwiseProduct(a.transpose()).array() < 0).count()) +
                                              " differ in sign");
        }
    }

    void whatWasNotSoughtOrNotConfirmedIsNotRuledOut()
    {
        const Folder folder;
        const SetupPtr truss = setUpFrom(folder.problem(trussOf(10, 3)) + "method=jacobi");
        QVERIFY(!Portrait(truss->problem->matrix, {0, 0}).hasSoughtNullSpace());
        QVERIFY(Portrait(truss->problem->matrix, portraitBudget).hasSoughtNullSpace());

        // No weight saves Jacobi from needing thousands of steps.
        const Run run = runFrom("problem.n=31 method=jacobi doctor.seconds=600");
        const Diagnosis found = diagnose(*run.setup(), run.history()).at(0);
        QCOMPARE(std::ranges::count(found.unconfirmed, "the damping"), 1);
        QCOMPARE(std::ranges::count(found.ruledOut, "the damping"), 0);
        QCOMPARE(std::ranges::count(found.ruledOut, "convection"), 1);
    }

    void specialIterationsGetNoFalseNumbers()
    {
        // Collatz's example: E³ = 0.
        const Folder folder;
        const Eigenvalues nilpotent = eigenvaluesOf(
            *setUpFrom(folder.problem(DenseMatrix{{1, 2, -2}, {1, 1, 1}, {2, 2, 1}}) + "method=jacobi"));
        QVERIFY(nilpotent.radius == 0 || !nilpotent.standing.isExact());

        const Eigenvalues projection = eigenvaluesOf(*setUpFrom(
            "problem=anisotropic problem.n=40 method=amg method.cycle=two-grid method.pre=0 method.post=0"));
        QVERIFY(projection.radius == 1 && projection.notes().empty());

        const Blame blame =
            assignBlame(*setUpFrom("problem.n=24 problem.boundary=neumann method.transfer=aggregation"));
        CHECK_NEAR(blame.afterCorrection.mean(), 0, 1e-14);
        CHECK_NEAR(blame.afterCorrection.norm(), 0.5, 0.02); // NumPy, with the pseudo-inverse.

        const History full = runFrom("problem.n=63 problem.source=one start=full-multigrid").history();
        const int last = full.iterations();
        CHECK_NEAR(full.workPerDigit(last), -full.work(last) / std::log10(full.relativeResidual(last)), 1e-9);
    }

    void eachFindingFiresAndItsFixWorks_data()
    {
        QTest::addColumn<QString>("kind");
        QTest::addColumn<QString>("words");
        const auto row = [](const char* kind, const std::string& words) {
            static int count = 0;
            QTest::addRow("%s %d", kind, ++count) << kind << QString::fromStdString(words);
        };
        static const std::array<Folder, 5> folders;
        row("singular", folders[0].problem(floatingChains()) + "method=ilu krylov=gmres");
        row("inconsistent",
            folders[1].problem(floatingChains(), Vector::LinSpaced(6, 1, 6)) + "method=none krylov=gmres");
        row("inconsistent",
            "problem=custom problem.n=16 problem.left=neumann problem.right=neumann problem.top=neumann "
            "problem.bottom=neumann problem.source=x method=amg stop.iterations=100");
        row("zero-diagonal", folders[2].problem(DenseMatrix{{0, 2}, {3, 1}}) + "method=ilu");
        row("zero-pivot",
            folders[3].problem(DenseMatrix{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}) + "method=ilu krylov=gmres");
        row("unstable-factor", "problem=convection problem.scheme=central problem.epsilon=0.001 "
                               "problem.angle=135 method=ilu krylov=gmres stop.iterations=300");
        row("bad-scaling", folders[4].problem(badlyScaled()) +
                               "method=none krylov=gmres krylov.restart=10 stop.iterations=300");
        row("not-symmetric", "problem=convection method=none krylov=cg stop.iterations=100");
        row("not-symmetric", "method=gauss-seidel krylov=cg stop.iterations=100");
        row("indefinite", "problem=custom problem.n=9 problem.reaction=-200 method=none krylov=cg");
        row("indefinite", "problem=custom problem.n=9 problem.reaction=-200 method=ic krylov=cg");
        row("false-convergence",
            "problem=jumps problem.contrast=1e8 problem.source=one method=jacobi krylov=gmres "
            "krylov.restart=300 krylov.side=left stop.norm=preconditioned stop.tolerance=1e-3");
        row("round-off-floor", "stop.tolerance=1e-20");
        row("restart-stagnation", "method=none krylov=gmres krylov.restart=2 stop.iterations=300");
        row("weak-smoother", "problem=anisotropic problem.epsilon=1e-3");
        row("convection-dominated", "problem=convection problem.epsilon=1e-3 problem.scheme=central");
        row("coarse-correction", "problem=jumps problem.contrast=1e4 stop.iterations=100");
    }

    void eachFindingFiresAndItsFixWorks()
    {
        QFETCH(const QString, kind);
        QFETCH(const QString, words);
        const Run run = runFrom(words.toStdString() + " doctor.seconds=600");
        std::string kinds;
        std::optional<Diagnosis> wanted;
        for (const Diagnosis& diagnosis : diagnose(*run.setup(), run.history())) {
            kinds += diagnosis.finding.kind + " ";
            wanted = diagnosis.finding.kind == kind.toStdString() ? diagnosis : wanted;
        }
        CHECK_CONTAINS(kinds, kind.toStdString());
        const Run fixed = solve(run.setup()->experiment.with(wanted.value().fix));
        QVERIFY(!wanted.value().fix.empty() && fixed.history().status == Status::Converged);
        QVERIFY(!fixed.history().isFalselyConverged());
        QVERIFY(fixed.history().relativeResidual(fixed.history().iterations()) <=
                fixed.setup()->experiment.settings().number("stop.tolerance"));
        if (kind == "singular") {
            CHECK_NEAR(wanted.value().nullVector.norm(), 1, 1e-12);
            CHECK_NEAR((floatingChains() * wanted.value().nullVector).norm(), 0, 1e-12);
        } else if (kind.startsWith("zero-")) {
            QCOMPARE(kinds, kind.toStdString() + " ");
            QCOMPARE(wanted.value().finding.row, kind == "zero-pivot" ? 2 : 1);
        } else if (kind == "weak-smoother") {
            CHECK_CONTAINS(wanted.value().finding.message, "stronger along y");
        }
    }

    void aHealthyRunHasNoFindings()
    {
        for (const char* words :
             {"", "method=none krylov=cg", "problem.boundary=neumann problem.n=32", "stop.iterations=3",
              "problem=anisotropic method.smoother=illu", "problem=convection method=ilu krylov=gmres",
              "problem=jumps method=amg krylov=cg"}) {
            const Run run = runFrom(words);
            QVERIFY2(diagnose(*run.setup(), run.history()).empty(), words);
        }
    }

    void aStartThatSolvesTheSystemTakesNoStep()
    {
        for (const std::string krylov : {"none", "cg", "bicgstab", "gmres", "gcr"}) {
            const Run run = runFrom("problem=custom problem.source=0 krylov=" + krylov);
            QVERIFY(run.history().status == Status::Converged && run.history().iterations() == 0);
        }
    }

    void petscOptionsSayWhatIsLost()
    {
        const PetscOptions exact = petscOptionsFor(*setUpFrom("method=jacobi krylov=cg"));
        CHECK_CONTAINS(exact.line,
                       "-ksp_type cg -ksp_norm_type unpreconditioned -pc_type jacobi -ksp_rtol 1e-8");
        QVERIFY(exact.notes.empty());
        const std::string rough = petscOptionsFor(*setUpFrom("method=illu prepare.shift=0.1")).text();
        CHECK_CONTAINS(rough, "is a stand-in");
        CHECK_CONTAINS(rough, "left out: prepare.shift.");
    }

    void everyKrylovMethodHasAPetscLine()
    {
        for (const std::string& krylov : builtInNamesOf(Family::Krylov)) {
            CHECK_CONTAINS(petscOptionsFor(*setUpFrom("method=jacobi krylov=" + krylov)).line, "-ksp_type ");
        }
    }

    void nothingIsFactorisedUnaskedBeyondTheBudget()
    {
        for (const char* words :
             {"problem.dim=3 problem.n=50 problem.source=one method=jacobi stop.iterations=1",
              "problem=stokes problem.n=96 method=none stop.iterations=1"}) {
            const Stopwatch work;
            const Run run = runFrom(words);
            QVERIFY(diagnose(*run.setup(), run.history()).empty());
            QVERIFY2(work.flops() < briefBudget.flops, words);
        }
    }

    void withoutTimeNoCauseIsNamedAndNoFixOffered()
    {
        const Run run =
            runFrom("problem=anisotropic problem.epsilon=1e-3 stop.iterations=100 doctor.seconds=0");
        const Stopwatch work;
        const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
        QCOMPARE(work.flops(), 0);
        QCOMPARE(found.size(), 1U);
        QCOMPARE(found[0].finding.kind, "unexplained");
        QVERIFY(found[0].fix.empty() && found[0].ruledOut.empty());
        CHECK_CONTAINS(found[0].describeEvidence(), "Not examined");
        CHECK_CONTAINS(refusalOf("doctor.seconds=soon"), "neither auto nor a number");
    }

    void aBrokenAssumptionRulesNothingOut()
    {
        const Run run = runFrom("problem=convection problem.epsilon=1e-3 problem.scheme=central "
                                "method=gauss-seidel stop.iterations=60 doctor.seconds=600 krylov=cg");
        const Diagnosis found = diagnose(*run.setup(), run.history()).at(0);
        QCOMPARE(found.finding.kind, "not-symmetric");
        QVERIFY(found.ruledOut.empty() && !found.fix.empty());
        CHECK_CONTAINS(found.describeEvidence(), "second fault");
    }

    void aFindingIsReportedBeforeItsFixIsTried()
    {
        const Run run = runFrom("problem=anisotropic problem.epsilon=1e-3 doctor.seconds=600");
        std::vector<bool> hasFix;
        std::ignore = diagnose(*run.setup(), run.history(), [&](const std::vector<Diagnosis>& found) {
            hasFix.push_back(!found.at(0).fix.empty());
        });
        QCOMPARE(hasFix, (std::vector{false, true}));
    }

    void aCauseStandsBesideTheWayInWhichItActs()
    {
        SKIP_WITHOUT_SHARED_DATA();
        const Run run =
            runFrom("problem=file method=ilu krylov=gmres doctor.seconds=600 problem.path=" +
                    sharedFile("stuck/central.mtx") + " problem.rhs=" + sharedFile("stuck/central_b.mtx"));
        const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
        QCOMPARE(found.at(0).finding.kind, "unstable-factor");
        QCOMPARE(found.at(1).finding.kind, "convection-dominated");
        QCOMPARE(found[1].fix, found[0].fix);
    }

    void whatOnlyResemblesACauseIsNotNamed()
    {
        const Folder folder;
        const auto findingsFor = [&](const DenseMatrix& a, const Vector& b, const std::string& words) {
            const Run run = runFrom(folder.problem(a, b) + words + " doctor.seconds=600");
            std::string text;
            for (const Diagnosis& diagnosis : diagnose(*run.setup(), run.history())) {
                text += diagnosis.finding.kind + " " + toWords(diagnosis.fix) + "\n";
            }
            return text;
        };
        const DenseMatrix poisson = denseMatrixOf(*setUpFrom("problem.n=16"));
        // A negative Laplacian with a row of the identity is indefinite, but not to Gauss-Seidel.
        DenseMatrix turned = -poisson;
        turned.row(0) = turned.col(0) = Vector::Unit(256, 0);
        QVERIFY(findingsFor(turned, Vector::Ones(256), "method=gauss-seidel").starts_with("damping"));

        DenseMatrix tied = poisson;
        tied.block(100, 100, 2, 2) += 1e15 * DenseMatrix{{1, -1}, {-1, 1}};
        const std::string ofTie =
            findingsFor(tied, randomVector(256, 1).array() + 1, "method=ilu krylov=gmres");
        QVERIFY2(ofTie.find("inconsistent") == std::string::npos &&
                     ofTie.find("stop.tolerance=1e-1\n") == std::string::npos,
                 ofTie.c_str());

        // A Markov chain has an indefinite symmetric part, but no eigenvalue of the wrong sign, however it is
        // scaled.
        DenseMatrix chain = randomDominantMatrix(200, 0.02, 3).cwiseAbs();
        chain.diagonal().setZero();
        for (Index i = 0; i < 200; ++i) {
            chain((i + 1) % 200, i) += 0.1;
        }
        chain = DenseMatrix::Identity(200, 200) -
                0.999 * chain * chain.colwise().sum().cwiseInverse().asDiagonal();
        const Vector scales = randomVector(200, 2).array() + 1.5;
        for (const DenseMatrix& a : {chain, DenseMatrix(scales.asDiagonal() * chain)}) {
            QVERIFY(Eigen::LLT<DenseMatrix>(a + a.transpose()).info() != Eigen::Success);
            const std::string ofChain = findingsFor(a, Vector::Ones(200), "method=jacobi");
            QVERIFY2(!ofChain.empty() && ofChain.find("indefinite") == std::string::npos, ofChain.c_str());
        }

        // A free beam annihilates a ramp as well as the constants.
        DenseMatrix bending = DenseMatrix::Zero(28, 30);
        for (Index i = 0; i < 28; ++i) {
            bending.block(i, i, 1, 3) << 1, -2, 1;
        }
        QCOMPARE(setUpFrom(folder.problem(bending.transpose() * bending) + "method=none")->problem->rhsSource,
                 "A times a random vector");
    }

    void aToleranceThatRoundingForbidsDoesNotHideTheFix()
    {
        // A rod with stiff pieces, which float on the soft ones.
        DenseMatrix rod = DenseMatrix::Zero(300, 300);
        rod(0, 0) = 1;
        for (Index i = 0; i < 299; ++i) {
            rod.block(i, i, 2, 2) +=
                (i / 10 % 2 == 0 ? 1 : 1e5 * (2 + std::sin(i))) * DenseMatrix{{1, -1}, {-1, 1}};
        }
        const Folder folder;
        const Experiment experiment(folder.problem(rod, Vector::Ones(300)) +
                                    "method=jacobi krylov=gmres doctor.seconds=600");
        const Run run = solve(experiment);
        QVERIFY(run.setup()->problem->solution.has_value());
        const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
        CHECK_CONTAINS(found.back().finding.message, "even at the solution");
        QCOMPARE(solve(experiment.with(found.front().fix)).history().status, Status::Converged);

        const std::string reason = whyNoneConverged(raceSolvers(experiment, 600));
        CHECK_CONTAINS(reason, found.front().fix.back().toWord());
    }

    void aLargeNullSpaceIsCountedOrCalledALowerBound()
    {
        // −u_yy + u_xx on a square annihilates the n modes with equal wave numbers.
        const std::string waves = "problem=custom problem.dxx=-1 method=none krylov=minres "
                                  "stop.iterations=3000 doctor.seconds=600 ";
        const Run run = runFrom(waves + "problem.n=23");
        const Diagnosis first = diagnose(*run.setup(), run.history()).at(0);
        QCOMPARE(first.finding.kind, "inconsistent");
        CHECK_CONTAINS(first.finding.message, "for 23 independent vectors");

        // Pairs of unknowns that annihilate (2, −1): more than are ever sought.
        std::vector<Triplet> entries;
        for (int i = 0; i < 2000; i += 2) {
            entries.insert(entries.end(), {{i, i, 1}, {i, i + 1, 2}, {i + 1, i, 2}, {i + 1, i + 1, 4}});
        }
        const auto pairs = std::make_shared<Operator>(share(fromTriplets(2000, 2000, entries)));
        QVERIFY(Portrait(pairs, briefBudget).mayHaveMoreNullVectors());
        const DenseMatrix part = consistentPart(*pairs, randomVector(2000, 5)).reshaped(2, 1000);
        QVERIFY(part.norm() > 1);
        CHECK_NEAR((2 * part.row(0) - part.row(1)).norm(), 0, 1e-12);
    }

    void aFixDoesNotLeaveCgWithoutSymmetry()
    {
        const Run run =
            runFrom("krylov=cg method.symmetry=off method.pre=2 method.post=0 doctor.seconds=600");
        const Diagnosis first = diagnose(*run.setup(), run.history()).at(0);
        QCOMPARE(first.finding.kind, "not-symmetric");
        QCOMPARE(findingKinds(solve(run.setup()->experiment.with(first.fix)).history()), "");
    }

    void theFirstFindingIsTheTrueCause_data()
    {
        QTest::addColumn<QString>("words");
        QTest::addColumn<QString>("kind");
        QTest::addColumn<QString>("says");
        QTest::addColumn<QString>("fix");
        static const Folder folder;
        const auto row = [](const char* name, const std::string& words, const char* kind, const char* says,
                            const char* fix) {
            QTest::newRow(name) << QString::fromStdString(words) << kind << says << fix;
        };
        const auto stuck = [](const std::string& name) {
            return "problem=file problem.path=" + sharedFile("stuck/" + name + ".mtx") +
                   " problem.rhs=" + sharedFile("stuck/" + name + "_b.mtx");
        };
        row("p-multigrid",
            "problem=iga problem.preset=published-annulus problem.degree=3 method=p-multigrid "
            "method.smoother=gauss-seidel",
            "weak-smoother", "smoother", "method.smoother=ilut");
        // Young's weight is 1.906.
        row("past the best weight", "problem.n=63 method=gauss-seidel method.omega=1.97 start=random",
            "damping", "too large", "method.omega=1.91");
        row("slightly indefinite", "problem=custom problem.n=25 problem.reaction=-30 start=random",
            "coarse-correction", "The matrix is indefinite", "");
        row("chequerboard",
            "problem=custom problem.n=15 problem.form=stencil problem.stencil=0,1,0;1,4,1;0,1,0 start=random",
            "coarse-correction", "but for its signs", "");
        row("rotated",
            "problem=anisotropic problem.epsilon=0.001 problem.angle=45 method.smoother=zebra "
            "method.smoother.direction=alternating",
            "coarse-correction", "coarse", "");
        row("undamped", "method.smoother=jacobi method.smoother.omega=1 start=random", "damping", "too large",
            "method.smoother.omega=0.8");
        row("overshooting", "method.smoother=jacobi method.smoother.omega=1.1 start=random", "damping",
            "too large", "method.smoother.omega=0.8");
        row("neumann jacobi", "problem.boundary=neumann method=jacobi start=random", "damping",
            "eigenvalue of about −1", "method.omega=");
        row("neumann source", "problem.boundary=neumann problem.source=one krylov=gmres", "inconsistent",
            "no solution", "problem.");
        row("coupled", "problem=coupled method=multigrid", "coarse-correction", "", "");
        row("coupled, unscaled", "problem=coupled problem.scale=1 method=multigrid", "coarse-correction", "",
            "");
        row("elasticity", "problem=elasticity method=amg", "near-null-space", "rigid-body modes",
            "krylov=cg");
        row("stokes", "problem=stokes method=amg", "saddle-point", "which is normal", "method=field-split");
        row("diag(1, -1)",
            folder.problem(DenseMatrix{{1, 0}, {0, -1}}, Vector::Ones(2)) + "method=jacobi krylov=cg",
            "indefinite", "1 negative eigenvalue", "krylov=");
        static const std::array<Folder, 3> more;
        const DenseMatrix poisson = denseMatrixOf(*setUpFrom("problem.n=18"));
        const double least = 8 * std::pow(std::sin(std::numbers::pi / 38), 2) * poisson(0, 0) / 4;
        row("resonance",
            more[0].problem(poisson - least * DenseMatrix::Identity(324, 324), randomVector(324, 9)) +
                "method=ilu krylov=gmres",
            "inconsistent", "no solution", "problem.consistent=true");
        const Vector signs = randomVector(900, 4).cwiseSign();
        row("turned signs",
            more[1].problem(signs.asDiagonal() * denseMatrixOf(*setUpFrom("problem.n=30")) *
                            signs.asDiagonal()) +
                "method=amg",
            "near-null-space", "not the smooth errors", "method=amg");
        DenseMatrix shift = DenseMatrix::Zero(60, 60);
        shift.diagonal(1).setOnes();
        shift(59, 0) = 1;
        row("cyclic shift", more[2].problem(shift, Vector::Unit(60, 0)) + "method=none krylov=gmres",
            "restart-stagnation", "forgets", "krylov.restart=");
        row("shared islands", stuck("islands") + " method=ilu krylov=gmres", "inconsistent", "0.147",
            "problem.consistent=true");
        row("shared helmholtz", stuck("helmholtz") + " method=amg", "indefinite", "28 negative eigenvalues",
            "");
        row("shared beam", stuck("beam") + " method=amg", "near-null-space",
            "positive definite system of 2 fields", "krylov=cg");
    }

    void theFirstFindingIsTheTrueCause()
    {
        QFETCH(const QString, words);
        QFETCH(const QString, kind);
        QFETCH(const QString, says);
        QFETCH(const QString, fix);
        if (QString(QTest::currentDataTag()).startsWith("shared")) {
            SKIP_WITHOUT_SHARED_DATA();
        }
        const Run run = runFrom(words.toStdString() + " doctor.seconds=600");
        const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
        QVERIFY(!found.empty());
        const Diagnosis& first = found.front();
        QCOMPARE(QString::fromStdString(first.finding.kind), kind);
        CHECK_CONTAINS(first.finding.message + first.experiment, says.toStdString());
        CHECK_CONTAINS(toWords(first.fix), fix.toStdString());
        for (const Diagnosis& other : std::span(found).subspan(1)) {
            // Beside the cause stands only what the run itself has shown. A standstill has a cause behind it.
            QVERIFY2(kind != "inconsistent" &&
                         (kind == "restart-stagnation" || other.finding.kind == "divergence" ||
                          other.finding.kind == "stagnation" || other.finding.kind == "krylov-breakdown"),
                     other.finding.message.c_str());
        }
        const Run fixed = solve(run.setup()->experiment.with(first.fix));
        QCOMPARE(fixed.history().verdict(), "converged");
        QCOMPARE(fixed.history().iterations(), first.stepsWithFix);
    }
};

QTEST_APPLESS_MAIN(DoctorTest)
#include "test_doctor.moc"
