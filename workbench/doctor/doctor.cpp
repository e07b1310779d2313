#include "workbench/doctor/doctor.h"

#include "solvers/analysis/structure.h"
#include "solvers/experiment/run.h"
#include "solvers/linalg/scaling.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/remedy_trials.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

const char* const sturdySolver =
    "prepare.matching=true method=ilut method.fill=10 method.ordering=amd krylov=gmres";

// When a run that has not failed is slow enough to need an explanation.
constexpr int leastStepsToJudge = 10;
constexpr double slowCycleRate = 0.5;
constexpr double slowOneLevelRate = 0.9;
constexpr int manyOneLevelSteps = 200;
constexpr double hopelessRate = 0.999;
/// A round-off floor above this relative residual is a failure, and not a tolerance that is too strict.
constexpr double highestHarmlessFloor = 1e-6;

// From which size on a property counts as a cause.
/// The true relative residual over the tolerance.
constexpr double falseConvergenceFactor = 100;
/// The part of b outside the range of A, relative to b, that rounding cannot explain.
constexpr double leastInconsistency = 1e-12;
/// The ratio between the sizes of two rows or columns.
constexpr double badScalingSpread = 1e6;
/// The factor by which (LU)⁻¹A enlarges a random vector.
constexpr double unstableGrowth = 1e3;
/// The share of the residual that a whole cycle of GMRES leaves.
constexpr double stagnantRestartShare = 0.9;
/// The skew part of the couplings over their symmetric part.
constexpr double convectiveSkewShare = 0.5;
/// The strong diffusion over the weak.
constexpr double strongAnisotropy = 10;
/// The ratio between the diagonal entries of two coupled rows.
constexpr double largeJump = 10;

/// The sums of the columns over the magnitudes of the entries, and the skew part that is left after scaling
/// the rows over that before.
constexpr double leastColumnImbalance = 0.05;
constexpr double hiddenSymmetryShare = 0.25;

class Doctor {
public:
    Doctor(const Setup& setup, const History& history, double seconds)
        : m_setup(&setup), m_history(&history), m_a(&setup.matrix()), m_settings(setup.experiment.settings()),
          m_symptoms(history.findings), m_trials(setup, mostStepsToTry(), seconds)
    {
    }

    std::vector<Diagnosis> examine()
    {
        checkTrueResidual();
        const bool needsCause = isInTrouble() && !checkSingularity();
        if (needsCause) {
            checkDiagonal();
            checkScaling();
            checkFactors();
            checkRestart();
            checkEquation();
        }
        for (const Finding& symptom : std::exchange(m_symptoms, {})) {
            addSymptom(symptom);
        }
        return m_found;
    }

private:
    [[nodiscard]] double reached() const { return m_history->relativeResidual(m_history->iterations()); }
    [[nodiscard]] bool isMultilevel() const { return m_setup->anatomy.hasCoarseLevels(); }
    [[nodiscard]] bool isSaddlePoint() const { return !m_a->structure().constraints.empty(); }
    [[nodiscard]] bool hasNoted(const std::string& kind) const
    {
        return std::ranges::count(m_history->findings, kind, &Finding::kind) > 0;
    }

    [[nodiscard]] bool isInTrouble() const
    {
        if (m_history->status == Status::Converged || m_history->status == Status::Limit) {
            const int steps = m_history->iterations();
            const bool isHopeless = m_history->status == Status::Limit && m_history->rate() > hopelessRate;
            return steps >= leastStepsToJudge &&
                   (isMultilevel()
                        ? m_history->rate() > slowCycleRate
                        : isHopeless || (steps >= manyOneLevelSteps && m_history->rate() > slowOneLevelRate));
        }
        // Beside a huge iterate, any residual is at the level of rounding.
        return !hasNoted("round-off-floor") || reached() > highestHarmlessFloor;
    }

    /// The fix of a run that was only slow must halve its steps.
    [[nodiscard]] int mostStepsToTry() const
    {
        constexpr int most = 500;
        const bool wasOnlySlow = m_history->status == Status::Converged && isInTrouble();
        return wasOnlySlow ? std::min(most, m_history->iterations() / 2) : most;
    }

    Diagnosis& add(Finding finding, const char* view, const Remedies& remedies)
    {
        std::erase_if(m_symptoms, [&](const Finding& symptom) { return symptom.kind == finding.kind; });
        Diagnosis& diagnosis = m_found.emplace_back(Diagnosis{std::move(finding), view});
        m_trials.findFix(remedies, diagnosis);
        return diagnosis;
    }

    void checkTrueResidual()
    {
        const double relative = reached();
        if (m_history->status == Status::Converged &&
            relative > falseConvergenceFactor * m_settings.number("stop.tolerance")) {
            add({"false-convergence",
                 fmt::format("The preconditioned residual met the tolerance of {}, but the true relative "
                             "residual is {}.",
                             formatNumber(m_settings.number("stop.tolerance")), formatNumber(relative, 2))},
                "convergence",
                {"stop.norm=true", "stop.norm=true krylov.side=right", "stop.norm=scaled",
                 "stop.norm=scaled stop.tolerance=1e-12"});
        } else if (m_history->isFalselyConverged()) {
            add(*std::ranges::find(m_history->findings, "false-convergence", &Finding::kind), "error",
                remediesForWrongAnswer(*m_history));
        }
    }

    /// Whether the system has no solution, which no solver can mend.
    bool checkSingularity()
    {
        // A system that has been solved has solutions, and its slowness needs another explanation.
        if (m_history->status == Status::Converged) {
            return false;
        }
        const NullSpace nullSpace = findNullSpace(*m_a, briefBudget);
        if (nullSpace.right.dimension() == 0) {
            return false;
        }
        const bool hasConstants = m_a->nullSpace().right.containsConstants();
        const Vector nullVector =
            hasConstants ? Vector(Vector::Ones(m_a->size()).normalized()) : nullSpace.right.vector(0);
        const Vector& b = m_setup->problem->rhs;
        Vector matched = b;
        nullSpace.left->removeFrom(matched);
        const double unmatched = safeNorm(b - matched) / m_history->reference;
        const bool isInconsistent =
            !m_setup->problem->solution &&
            unmatched > std::max(m_settings.number("stop.tolerance"), leastInconsistency);
        // A singular system that has solutions and is merely solved slowly needs another explanation.
        // So does a pressure that is free up to a constant, which is normal.
        const bool isOnlyPressure =
            isSaddlePoint() && nullSpace.right.dimension() == 1 && m_a->nullSpace().right.dimension() == 1;
        if (!isInconsistent && (isOnlyPressure || (hasConstants && m_history->status == Status::Limit))) {
            return false;
        }
        Index peak = 0;
        nullVector.cwiseAbs().maxCoeff(&peak);
        const std::string shape = hasConstants ? "every constant v, as with pure Neumann boundaries"
                                               : "a vector v that is largest in " + m_a->describeRow(peak);
        // Inverse iteration cannot tell a singular matrix from one that is within rounding of it.
        const bool isInferred = m_a->nullSpace().right.dimension() == 0;
        add({"singular",
             isInferred
                 ? "The matrix is singular, or too nearly so to tell: A v ≈ 0 for " + shape +
                       ". A boundary condition may be missing, or a very stiff coupling may drown the others."
                 : "The matrix is singular: A v = 0 for " + shape + ". A boundary condition may be missing."},
            "error",
            isInconsistent
                ? Remedies()
                : Remedies{"prepare.shift=0.01 krylov=gmres", "prepare.shift=0.01 method=ilut krylov=gmres"})
            .nullVector = nullVector;
        if (isInconsistent) {
            add({"inconsistent",
                 fmt::format("There is no solution{}: a part of b of relative size {} lies outside the range "
                             "of A, so "
                             "the residual cannot fall below that.",
                             isInferred ? ", or only a huge one" : "", formatNumber(unmatched, 2))},
                "convergence",
                {"problem.consistent=true",
                 "problem.consistent=true prepare.shift=0.01 method=ilut krylov=gmres",
                 "problem.source=quadratic"});
        }
        return isInconsistent;
    }

    /// A pivot that is zero from the start is told from one that the elimination made so.
    void checkDiagonal()
    {
        const Vector diagonal = m_a->sparse().diagonal();
        const Index zeros = (diagonal.array() == 0).count();
        const auto pivot = std::ranges::find(m_symptoms, "zero-pivot", &Finding::kind);
        const Index failedRow = pivot == m_symptoms.end() ? 0 : pivot->row.value_or(0);
        const bool isMetByMethod = !isSaddlePoint() || m_history->status == Status::Breakdown;
        if (zeros == 0 || !isMetByMethod || m_settings.flag("prepare.matching") ||
            (failedRow > 0 && diagonal[failedRow - 1] != 0)) {
            return;
        }
        const Index row = failedRow > 0 ? failedRow - 1 : std::ranges::find(diagonal, 0.0) - diagonal.begin();
        if (failedRow > 0) {
            m_symptoms.erase(pivot);
        }
        add({"zero-diagonal",
             fmt::format("The diagonal entry in {} is zero ({} of {} are), so a method that divides by it "
                         "meets a zero pivot.",
                         m_a->describeRow(row), formatCount(zeros), formatCount(m_a->size())),
             row + 1},
            "sparsity",
            {isSaddlePoint() ? "method=field-split krylov=gmres" : "prepare.matching=true",
             "prepare.matching=true method=ilut krylov=gmres", sturdySolver});
    }

    void checkScaling()
    {
        const double spread = scaleSpreadOf(m_a->sparse());
        if (spread >= badScalingSpread && m_settings.text("prepare.scaling") == "none" &&
            !m_settings.flag("prepare.matching")) {
            add({"bad-scaling",
                 "The rows or columns differ in size by a factor of " + formatNumber(spread, 2) + "."},
                "sparsity",
                {"prepare.scaling=both", "prepare.scaling=both method=ilut krylov=gmres", sturdySolver});
        }
    }

    /// Chow and Saad, "Experimental study of ILU preconditioners for indefinite matrices" (1997).
    void checkFactors()
    {
        if (!m_setup->method || !m_setup->anatomy.factorization || isMultilevel()) {
            return;
        }
        const Vector e = randomVector(m_a->size(), 1);
        Vector image(e.size());
        m_setup->method->apply(m_a->sparse() * e, image);
        if (const double growth = safeNorm(image) / safeNorm(e); !(growth < unstableGrowth)) {
            add({"unstable-factor",
                 fmt::format(
                     "The triangular solves are unstable: (LU)⁻¹A, which should be near the identity, "
                     "enlarges a random vector by {}.",
                     formatNumber(growth, 2))},
                "elimination",
                {"prepare.shift=0.1", "prepare.shift=1", "method=ilut method.fill=10 krylov=gmres",
                 sturdySolver});
        }
    }

    void checkRestart()
    {
        const int last = m_history->iterations();
        const int restart =
            m_settings.text("krylov") == "gmres" ? m_settings.integer("krylov.restart") : last;
        if (last < 2 * restart || last == 0) {
            return;
        }
        const double gain = m_history->judged(last) / m_history->judged(last - restart);
        if (gain > stagnantRestartShare) {
            add({"restart-stagnation",
                 fmt::format(
                     "GMRES forgets its basis every {}, and the last such cycle left {} of the residual.",
                     formatCount(restart, "step"), formatFactor(gain))},
                "convergence",
                {fmt::format("krylov.restart={}", 4 * restart), "krylov.restart=500", "krylov=bicgstab",
                 sturdySolver});
        }
    }

    /// Whether the rows of a nearly symmetric matrix have been scaled apart. A constant wind can be scaled
    /// away too, but it leaves the columns summing to zero, as scaled rows do not.
    bool checkScaledRows()
    {
        const SparseMatrix& a = m_a->sparse();
        if (!isMultilevel() || m_a->isSymmetric() || m_a->nonZeros() > briefBudget.nonZeros ||
            m_settings.text("prepare.scaling") == "symmetric") {
            return false;
        }
        const Vector ones = Vector::Ones(a.rows());
        const double columnImbalance = (a.transpose() * ones).lpNorm<1>() / a.coeffs().abs().sum();
        const Vector scales = symmetrisingRowScales(a);
        if (columnImbalance < leastColumnImbalance ||
            skewShareOf(rowsScaled(a, scales)) > hiddenSymmetryShare * skewShareOf(a)) {
            return false;
        }
        const Diagnosis& diagnosis = add(
            {"bad-scaling", fmt::format("The matrix is nearly symmetric but for factors on its rows, which "
                                        "differ by up to {}. Restriction by Pᵀ ignores them, so the coarse "
                                        "correction no longer minimises the error, and can enlarge it.",
                                        formatNumber(scales.maxCoeff() / scales.minCoeff(), 2))},
            "blame", {"prepare.scaling=symmetric", "prepare.scaling=symmetric krylov=gmres"});
        if (diagnosis.fix.empty()) {
            m_found.pop_back(); // Undoing those factors did not help.
            return false;
        }
        return true;
    }

    void checkEquation()
    {
        // The signs of convection, anisotropy and jumps are those of a real scalar equation, or of a system
        // of such.
        if (m_a->isComplex() || isSaddlePoint() || m_a->structure().meaning == Meaning::Displacement) {
            return;
        }
        if (m_found.empty() && checkScaledRows()) {
            return;
        }
        // Without a grid, a skew part is taken for convection only if nothing else is wrong.
        const double skew = m_found.empty() || m_a->grid() != nullptr ? skewShareOf(m_a->sparse()) : 0;
        if (skew > convectiveSkewShare) {
            add({"convection-dominated",
                 fmt::format(
                     "The skew part of the couplings is {} times their symmetric part: convection outweighs "
                     "diffusion on this grid.",
                     formatNumber(skew, 2))},
                "eigenvalues",
                {"method.smoother=illu method.transfer=matrix-dependent", "method=ilut krylov=gmres",
                 sturdySolver, "problem.scheme=upwind method=ilut krylov=gmres"});
        } else if (isMultilevel()) {
            checkSmoother();
            checkCoarseCorrection();
        }
    }

    void checkSmoother()
    {
        const auto [ratio, angle, axis] = anisotropyOf(*m_a);
        if (ratio < strongAnisotropy) {
            return;
        }
        const char name = "xyz"[axis];
        const bool isAligned = m_a->grid()->dim == 3 || std::fmod(angle, 90) == 0;
        add({"weak-smoother",
             fmt::format("Diffusion is {} times stronger {} than across, so the smoother leaves errors that "
                         "oscillate "
                         "across that direction. The rate is {}.",
                         formatNumber(ratio, 2),
                         isAligned ? fmt::format("along {}", name) : fmt::format("at {}° to x", angle),
                         formatFactor(m_history->rate()))},
            "blame",
            {fmt::format("method.smoother=zebra method.smoother.direction={}", name), "method.smoother=illu",
             "method=amg krylov=gmres"});
    }

    void checkCoarseCorrection()
    {
        const auto [ratio, row] = largestJumpOf(m_a->sparse());
        if (ratio >= largeJump) {
            add({"coarse-correction",
                 fmt::format(
                     "The diagonal jumps by a factor of {} at {}, and interpolation across such jumps misses "
                     "the smooth error. The rate is {}.",
                     formatNumber(ratio, 2), m_a->describeRow(row), formatFactor(m_history->rate())),
                 row + 1},
                "blame", {"method.transfer=matrix-dependent", "method=amg", "method=amg krylov=gmres"});
        }
    }

    void addSymptom(const Finding& symptom)
    {
        const std::string& kind = symptom.kind;
        if (kind == "zero-pivot") {
            add(symptom, m_setup->anatomy.factorization ? "elimination" : "sparsity",
                {"prepare.shift=0.01", "prepare.matching=true", sturdySolver});
        } else if (kind == "not-symmetric" || kind == "indefinite") {
            add(symptom, "eigenvalues",
                {"krylov=gmres", "krylov=gmres krylov.restart=300", "method=ilut krylov=gmres",
                 sturdySolver});
        } else if (kind == "round-off-floor" && !isInTrouble()) {

            add(symptom, "convergence",
                {fmt::format("stop.tolerance=1e{}", std::ceil(std::log10(2 * reached())))});
        } else {
            const bool isExplained =
                std::ranges::any_of(m_found, [](const Diagnosis& one) { return !one.fix.empty(); });
            add(symptom, "convergence", isExplained ? Remedies() : Remedies{"krylov=gmres", sturdySolver});
        }
    }

    const Setup* m_setup;
    const History* m_history;
    const Operator* m_a;
    Settings m_settings;
    /// What the run noted and no diagnosis has replaced.
    std::vector<Finding> m_symptoms;
    std::vector<Diagnosis> m_found;
    RemedyTrials m_trials;
};

} // namespace

std::string Diagnosis::describeFix() const
{
    return toWords(fix) +
           (stepsWithFix ? " (converges in " + formatCount(*stepsWithFix, "step") + ")" : " (not tried)");
}

std::vector<std::string> remediesForWrongAnswer(const History& history)
{
    std::vector<std::string> remedies = {
        history.rowsHideResidual ? "stop.norm=scaled" : "stop.tolerance=1e-12",
        "stop.norm=scaled stop.tolerance=1e-12", "stop.norm=scaled stop.tolerance=1e-14"};
    remedies.push_back(remedies.front() + " " + sturdySolver);
    return remedies;
}

std::vector<Diagnosis> diagnose(const Setup& setup, const History& history, double seconds)
{
    return Doctor(setup, history, seconds).examine();
}

} // namespace solverscope
