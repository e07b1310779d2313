// The causes that lie in the solver, other than the parts of a cycle.
#include "solvers/analysis/mode.h"
#include "solvers/analysis/structure.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/line_up.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

bool isWeight(const std::string& key)
{
    return key.ends_with(".omega");
}

/// A sentence on the negative eigenvalue among the slowest errors, if there is one: the correction
/// overshoots. Without symmetry, a vector with a small residual need not be near any eigenvector.
std::string describeOvershoot(const Examination& examination, const std::string& key)
{
    const Setup& setup = examination.setup();
    if (!setup.method || !setup.method->isLinear() || setup.usesKrylov() || key == "krylov.omega" ||
        !examination.matrix().isSymmetric()) {
        return {};
    }
    const bool isOfSmoother = examination.own().isCycle && setup.anatomy.levels.front().smoother;
    const Method& sweep = isOfSmoother ? *setup.anatomy.levels.front().smoother : *setup.method;
    Vector error = slowestErrorOf(*setup.method, 300).error;
    Vector image;
    // Powers of I − S part it from the smooth errors, whose eigenvalues near +1 make them nearly as slow.
    for (int step = 0; step < 8; ++step) {
        error = step == 0 ? error : (error - image).normalized();
        image = error;
        sweep.step(Vector::Zero(error.size()), image);
    }
    const double factor = error.dot(image);
    const bool isEigenvalue = (image - factor * error).norm() < 0.1 * std::abs(factor);
    if (!isEigenvalue || factor >= -0.7) {
        return {};
    }
    // Far from normal, a large factor is only near an eigenvalue.
    return fmt::format(" The {} has {}, so an error changes its sign at each step and {}.",
                       isOfSmoother ? "smoother" : "iteration matrix",
                       factor < -2 ? "a large negative eigenvalue"
                                   : "an eigenvalue of about " + formatNumber(factor, 2),
                       factor < -1.02 ? "grows" : "hardly its size");
}

/// Tries these values of one weight.
Suspicion sweepOf(Examination& examination, const Field& weight, const std::vector<double>& values,
                  bool takesBest)
{
    Remedies remedies;
    std::ranges::transform(values, std::back_inserter(remedies),
                           [&](double value) { return weight.key + "=" + formatExact(value); });
    const Attempt best = takesBest ? examination.strongestOf(remedies) : examination.bestOf(remedies);
    if (best.effect == Effect::None) {
        return Suspicion::unconfirmed();
    }
    const double omega = std::get<double>(weight.value);
    const bool isTooLarge = parseNumber(Assignment::parse(best.words).value).value_or(0) < omega;
    const std::string message = fmt::format("The weight {} = {} is too {}.{}", weight.key, formatExact(omega),
                                            isTooLarge ? "large" : "small",
                                            isTooLarge ? describeOvershoot(examination, weight.key) : "");
    Suspicion suspicion = testedBy(examination, best, 0, {{"damping", message}, "eigenvalues"}, {best.words});
    if (best.effect == Effect::Advances) {
        suspicion.remedies.push_back(best.words +
                                     (examination.matrix().isSymmetric() ? " krylov=cg" : " krylov=gmres"));
    }
    return suspicion;
}

std::vector<double> weightsBelow(double omega)
{
    std::vector<double> values = {1, 0.8, 0.6, 0.4, 0.2};
    std::erase_if(values, [&](double value) { return value >= omega; });
    return values;
}

/// Past the best weight of SOR the rate is ω − 1, so the steps go by the distance from 2.
std::vector<double> milderOverrelaxations(double omega)
{
    std::vector<double> values;
    for (const double factor : {2, 3, 5, 10, 20, 40}) {
        if (const double value = roundedTo(2 - factor * std::max(2 - omega, 0.01), 3); value > 1) {
            values.push_back(value);
        }
    }
    return values;
}

Suspicion restartTestedBy(Examination& examination, const std::vector<int>& lengths)
{
    const int restart = examination.settings().integer("krylov.restart");
    Remedies remedies;
    for (const int length : lengths) {
        if (length > restart) {
            remedies.push_back(fmt::format("krylov.restart={}", length));
        }
    }
    const Attempt longer = examination.bestOf(remedies);
    remedies.emplace_back("krylov=bicgstab");
    return testedBy(
        examination, longer, convincingGain,
        {{"restart-stagnation",
          fmt::format("{} forgets its basis every {}, and with it what it has learnt of the spectrum.",
                      examination.settings().text("krylov") == "gcr" ? "GCR" : "GMRES",
                      formatCount(restart, "step"))}},
        remedies);
}

} // namespace

Suspicion testedBy(const Examination& examination, const Attempt& attempt, double leastGain,
                   Diagnosis diagnosis, Remedies remedies, const std::string& change)
{
    // Being ahead shows something only where no more than a setting has changed.
    const bool isAhead = attempt.effect == Effect::Advances && !attempt.words.empty();
    if (!attempt.helps(leastGain) && !isAhead) {
        return Suspicion::unconfirmed();
    }
    diagnosis.experiment = examination.account(change.empty() ? attempt.words : change, attempt);
    return {std::move(diagnosis), attempt.effect, attempt.outcome.neededSteps, std::move(remedies)};
}

Remedies reversalsOf(const Experiment& experiment)
{
    Remedies reversals;
    for (const Field& field : experiment.fields()) {
        const bool isOfSolver = field.key.starts_with("method.") || field.key.starts_with("krylov.") ||
                                field.key.starts_with("prepare.") || field.key == "stop.stagnation";
        if (isOfSolver && field.value != field.parameter.defaultValue) {
            reversals.insert(reversals.begin(), field.key + "=" + toText(field.parameter.defaultValue));
        }
    }
    return reversals;
}

Judgement suspectChosenDamping(Examination& examination)
{
    Judgement verdict;
    for (const Field& field : examination.setup().experiment.fields()) {
        if (isWeight(field.key) && field.value != field.parameter.defaultValue) {
            std::vector<double> values = weightsBelow(std::get<double>(field.value));
            values.insert(values.begin(), std::get<double>(field.parameter.defaultValue));
            values.resize(std::min<std::size_t>(values.size(), 4));
            Suspicion suspicion = sweepOf(examination, field, values, false);
            if (field.key == "method.omega" && !examination.own().hasLevels) {
                const Suspicion milder =
                    sweepOf(examination, field, milderOverrelaxations(std::get<double>(field.value)), true);
                const bool isBetter = milder.effect >= std::max(Effect::Helps, suspicion.effect) &&
                                      (suspicion.effect < Effect::Helps || milder.steps < suspicion.steps);
                suspicion = isBetter ? milder : suspicion;
            }
            verdict = !verdict || suspicion.effect > verdict->effect ? suspicion : verdict;
        }
    }
    return verdict;
}

Judgement suspectUsualDamping(Examination& examination)
{
    const Experiment& experiment = examination.setup().experiment;
    // The method's own weight comes before that of the plain iteration around it.
    const auto weight = std::ranges::find_if(experiment.fields(), isWeight, &Field::key);
    if (weight == experiment.fields().end() || !examination.setup().method) {
        return std::nullopt;
    }
    const double omega = std::get<double>(weight->value);
    const bool isAlone = !examination.own().hasLevels && !examination.setup().usesKrylov();
    const bool mayOvershoot = std::isinf(examination.own().neededSteps) || examination.own().hasLevels ||
                              !describeOvershoot(examination, weight->key).empty();
    if (Suspicion less =
            mayOvershoot ? sweepOf(examination, *weight, weightsBelow(omega), false) : Suspicion();
        less.effect != Effect::None || !isAlone || weight->key == "krylov.omega") {
        return less;
    }
    const Suspicion more = sweepOf(examination, *weight, {1.5, 1.7, 1.8, 1.9, 1.95, 1.98}, true);
    return more.effect >= Effect::Helps && convincingGain * more.steps <= examination.own().neededSteps
               ? more
               : Suspicion::unconfirmed();
}

Judgement suspectChosenSetting(Examination& examination)
{
    Remedies reversals = reversalsOf(examination.setup().experiment);
    // These have suspects of their own.
    std::erase_if(reversals, [](const std::string& word) {
        return isWeight(Assignment::parse(word).key) || word.starts_with("method.modes=");
    });
    if (reversals.empty()) {
        return std::nullopt;
    }
    const Attempt best = examination.strongestOf(reversals);
    if (!best.helps(examination.own().isCycle ? 0 : convincingGain)) {
        return Suspicion::unconfirmed();
    }
    const std::string key = Assignment::parse(best.words).key;
    if (key == "krylov.restart") {
        return restartTestedBy(
            examination, {static_cast<int>(parseNumber(Assignment::parse(best.words).value).value_or(0))});
    }
    // A chosen part that diverges may need no more than a smaller weight.
    const auto& fields = examination.setup().experiment.fields();
    if (const auto weight = std::ranges::find(fields, key + ".omega", &Field::key);
        weight != fields.end() && examination.history().status == Status::Diverged &&
        examination.matrix().isSymmetric()) {
        if (Suspicion damped =
                sweepOf(examination, *weight, weightsBelow(std::get<double>(weight->value)), false);
            damped.effect >= Effect::Helps) {
            damped.effect = Effect::Cures;
            return damped;
        }
    }
    if (Judgement blamed = blameFor(examination, best)) {
        return blamed;
    }
    const std::string chosen = key + "=" + toText(examination.settings().value(key));
    return testedBy(examination, best, 0,
                    {{"poor-setting", fmt::format("The setting {} is to blame.", chosen)}}, {best.words});
}

Judgement suspectAssumptionOfKrylov(Examination& examination)
{
    const Finding* asymmetry = examination.symptom("not-symmetric");
    const Finding* symptom = asymmetry != nullptr ? asymmetry : examination.symptom("indefinite");
    if (symptom == nullptr || examination.setup().failure) {
        return std::nullopt;
    }
    Remedies remedies =
        examination.matrix().isSymmetric() ? reversalsOf(examination.setup().experiment) : Remedies();
    if (remedies.size() > 1) {
        remedies.push_back(joined(remedies, " "));
    }
    std::erase_if(remedies, [&](const std::string& words) {
        return examination.attempt(words).outcome.breaksAssumption;
    });
    remedies.insert(remedies.end(), {"krylov=gmres", "krylov=bicgstab", "krylov=gmres krylov.restart=300"});
    Suspicion suspicion =
        testedBy(examination, examination.bestOf(remedies), 0, {*symptom, "eigenvalues"}, remedies);
    // No method that assumes symmetry can be relied on without it.
    suspicion.effect =
        asymmetry != nullptr && suspicion.effect == Effect::Helps ? Effect::Cures : suspicion.effect;
    return suspicion;
}

Judgement suspectZeroPivot(Examination& examination)
{
    const std::optional<Finding>& failure = examination.setup().failure;
    if (!failure || (failure->kind != "zero-pivot" && failure->kind != "indefinite")) {
        return std::nullopt;
    }
    Finding pivot = *failure;
    if (pivot.kind == "indefinite") {
        if (examination.portrait().inertia().kind == Inertia::Kind::Indefinite) {
            return Suspicion();
        }
        pivot.kind = "zero-pivot";
        pivot.message += examination.portrait().inertia().standing.isExact()
                             ? " The matrix itself is not indefinite: the dropped fill has spoilt the pivot."
                             : "";
    }
    return Suspicion{{pivot, examination.setup().anatomy.factorization ? "elimination" : "sparsity"},
                     Effect::Cures,
                     0,
                     {"prepare.shift=0.01", "prepare.shift=0.1", "prepare.matching=true",
                      "prepare.shift=0.1 krylov=gmres"},
                     {"indefinite"}};
}

/// Chow and Saad, "Experimental study of ILU preconditioners for indefinite matrices" (1997).
Judgement suspectUnstableFactors(Examination& examination)
{
    constexpr double unstableGrowth = 1e3;
    const Setup& setup = examination.setup();
    if (!setup.method || !setup.anatomy.factorization || examination.own().hasLevels) {
        return std::nullopt;
    }
    // In units in which the columns are alike.
    const Vector units = equilibrationOf(setup.matrix().sparse()).columns;
    const Vector e = randomVector(units.size(), 1);
    Vector image(e.size());
    setup.method->apply(setup.matrix().sparse() * e.cwiseProduct(units), image);
    const double growth = safeNorm(image.cwiseQuotient(units)) / safeNorm(e);
    if (growth < unstableGrowth) {
        return Suspicion();
    }
    const Remedies remedies = {"prepare.shift=0.01", "prepare.shift=0.1", "prepare.shift=1",
                               "method.level=2",     "method.fill=10",    "method=ilut method.fill=10"};
    const std::string message = fmt::format("The triangular solves are unstable: (LU)⁻¹A, which should be "
                                            "near the identity, enlarges a random vector by {}.",
                                            formatNumber(growth, 2));
    return testedBy(examination, examination.bestOf(remedies), 0,
                    {{"unstable-factor", message}, "elimination"}, remedies);
}

/// Only an M-matrix, or one like it, is sure to keep the signs of its pivots.
Judgement suspectSignsOfPivots(Examination& examination)
{
    const Setup& setup = examination.setup();
    if (!setup.method || !setup.anatomy.factorization || examination.own().hasLevels ||
        !examination.matrix().isSymmetric() || examination.settings().flag("prepare.matching") ||
        examination.portrait().inertia().kind == Inertia::Kind::Indefinite) {
        return std::nullopt;
    }
    const Vector pivots = setup.anatomy.factorization().pivots;
    const Index wrong = (pivots.array() * pivots[0] < 0).count();
    if (wrong == 0) {
        return Suspicion();
    }
    const Remedies remedies = {"prepare.shift=0.01", "prepare.shift=0.1", "method.level=2", "method.fill=10"};
    const std::string message =
        fmt::format("The dropped fill has turned the sign of {} of the {}, so the factors are indefinite "
                    "although the matrix is not.",
                    formatCount(wrong), formatCount(pivots.size(), "pivot"));
    return testedBy(examination, examination.bestOf(remedies), 0,
                    {{"unstable-factor", message}, "elimination"}, remedies);
}

Judgement suspectRestart(Examination& examination)
{
    const Settings& settings = examination.settings();
    if (!settings.has("krylov.restart") || examination.own().steps <= settings.integer("krylov.restart")) {
        return std::nullopt;
    }
    return restartTestedBy(examination, {std::max(30, 4 * settings.integer("krylov.restart")), 500});
}

Judgement suspectRoundOff(Examination& examination)
{
    constexpr double highestPlainFloor = 1e-9;
    const Finding* floor = examination.symptom("round-off-floor");
    if (floor == nullptr) {
        return std::nullopt;
    }
    const double reached = examination.own().residual;
    Suspicion suspicion{
        {*floor}, Effect::Cures, 0, {fmt::format("stop.tolerance=1e{}", std::ceil(std::log10(2 * reached)))}};
    const bool hasUnlikeRows = scaleSpreadOf(examination.matrix().sparse()) > 1e4 &&
                               examination.settings().text("stop.norm") != "scaled";
    // Where the rows are to blame, another norm keeps the digits that a looser tolerance gives away.
    const bool isOfRows =
        hasUnlikeRows && reached > 1e-6 && examination.attempt("stop.norm=scaled").outcome.hasConverged();
    if (constexpr double loosestWorthHaving = 1e-3; reached > loosestWorthHaving || isOfRows) {
        std::string& message = suspicion.diagnosis.finding.message;
        message.replace(
            message.rfind("Ask for"), std::string::npos,
            hasUnlikeRows
                ? "The rows differ too much in size for this norm, or the system is too ill-conditioned."
                : "The system is too ill-conditioned for double precision.");
        suspicion.remedies = hasUnlikeRows ? Remedies{"stop.norm=scaled"} : Remedies();
    }
    if (reached <= highestPlainFloor) {
        return suspicion;
    }
    // Beside an iterate that has blown up, any residual has a small backward error. A solution that is known
    // settles it.
    const std::optional<Vector>& solution = examination.setup().problem->solution;
    if (solution) {
        return examination.history().steps.back().error <= safeNorm(*solution) ? suspicion : Suspicion();
    }
    if (!examination.mayFactorise()) {
        return reached < 1e-5 ? suspicion : Suspicion();
    }
    const RunOutcome direct = examination.attempt(directSolverWords).outcome;
    const bool isDirect = examination.settings().text("method") == "direct";
    if (!isDirect && (direct.steps == 0 || direct.residual < reached / 1000)) {
        return Suspicion();
    }
    suspicion.diagnosis.experiment =
        isDirect ? "" : fmt::format("A direct solve leaves {}.", formatNumber(direct.residual, 2));
    return suspicion;
}

} // namespace solverscope
