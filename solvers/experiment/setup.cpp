#include "solvers/experiment/setup.h"

#include "solvers/analysis/iteration_matrix.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/experiment/answer_check.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/guest/guest_methods.h"
#include "solvers/methods/wrappers/preparation.h"
#include "solvers/methods/wrappers/repeated.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/stopwatch.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

namespace solverscope {
namespace {

void requireRoom(const Settings& settings, const ProblemSize& size)
{
    // The matrix as a stencil and in sparse form, and twice as much again for factors or coarse levels.
    const double entries = size.unknowns * size.entriesPerRow;
    const double ownBytes = 4 * entries * bytesPerEntry + 12 * sizeof(double) * size.unknowns;
    const std::string what = fmt::format("a problem with {} unknowns", formatNumber(size.unknowns));
    requireMemory(ownBytes, size.key, what);
    requireRoomForMatrix(entries, size.key, what.c_str());

    const Settings krylov = settings.part("krylov");
    const double vectors =
        std::min<double>(krylovKind(krylov.type()).vectors(krylov), 2 * settings.number("stop.iterations"));
    requireMemory(ownBytes + vectors * sizeof(double) * size.unknowns, "krylov", "the Krylov basis");
}

/// The solution by a direct solve, if that keeps to the budget and a step of refinement shows it to be
/// accurate.
std::optional<Vector> referenceSolution(const Problem& problem, const DirectBudget& budget)
{
    if (problem.rhs.isZero(0)) {
        return problem.rhs;
    }
    announceActivity("Solving directly, for the true error");
    const MethodPtr direct = directSolverWithin(budget, problem.matrix);
    if (!direct) {
        return std::nullopt;
    }
    Vector x = Vector::Zero(problem.rhs.size());
    direct->step(problem.rhs, x);
    const Vector unrefined = x;
    direct->step(problem.rhs, x);
    Vector residual;
    problem.matrix->residual(problem.rhs, x, residual);
    // Beside large coefficients, rounding alone leaves more than the usual residual.
    const double share = safeNorm(residual) / safeNorm(problem.rhs);
    const bool solves =
        share <= 1e-8 || (share <= 1e-4 && backwardErrorOfRounding(problem, x, safeNorm(residual)));
    constexpr double largestRelativeRefinement = 1e-6;
    const bool isAccurate = solves && safeNorm(x - unrefined) <= largestRelativeRefinement * safeNorm(x);
    return isAccurate ? std::optional(x) : std::nullopt;
}

/// Solves for the true error, unless that has been tried with a budget as large.
void seekSolution(Setup& setup, const DirectBudget& budget)
{
    if (setup.problem->solution || setup.flopsTriedForSolution >= budget.flops) {
        return;
    }
    setup.flopsTriedForSolution = budget.flops;
    if (std::optional<Vector> solution = referenceSolution(*setup.problem, budget)) {
        Problem solved = *setup.problem;
        solved.solution = std::move(solution);
        setup.problem = std::make_shared<const Problem>(std::move(solved));
    }
}

void assemble(Setup& setup, const Settings& settings)
{
    announceActivity("Assembling");
    setup.fileStamp = stampOfFiles(setup.experiment);
    const Stopwatch stopwatch;
    setup.problem = std::make_shared<const Problem>(problemKind(settings.type()).build(settings));
    setup.assemblySeconds = stopwatch.seconds();
    const double sizeOfB = setup.problem->rhs.lpNorm<Eigen::Infinity>();
    if (const double decades = std::log10(sizeOfB) - std::log10(setup.matrix().typicalEntry());
        sizeOfB > 0 && std::abs(decades) > 290) {
        throw InputError(settings.key(), fmt::format("the solution would be of size 10{}, at or beyond the "
                                                     "range of double precision; scale A or b",
                                                     superscript(static_cast<int>(std::fmin(decades, 999)))));
    }
}

/// A goes before the method's own matrices, and those of the problem after them.
void addMatricesOfProblem(Setup& setup)
{
    const OperatorPtr a = setup.problem->matrix;
    std::vector<NamedMatrix>& matrices = setup.anatomy.matrices;
    matrices.insert(matrices.begin(), {"A",
                                       "A",
                                       [a] { return a->sharedSparse(); },
                                       {},
                                       a->dividers(),
                                       {},
                                       a->structure().isByField ? 1 : a->unknownsPerNode()});
    matrices.insert(matrices.end(), setup.problem->matrices.begin(), setup.problem->matrices.end());
}

MethodPtr buildFromCatalogue(const Settings& settings, const MethodContext& context)
{
    const MethodKind& kind = methodKind(settings.type());
    context.require(kind.needs, settings, kind.about.title);
    return kind.build(settings, context);
}

MethodPtr buildMethod(const Setup& setup, bool wantsLinear, const MethodVariant& variant = {})
{
    const Settings krylov = setup.experiment.settings().part("krylov");
    const MethodContext context{.matrix = setup.problem->matrix,
                                .problem = setup.problem.get(),
                                .prefersSymmetry = krylovKind(krylov.type()).prefersSymmetry,
                                .isOnLeft = krylov.has("side") && krylov.text("side") == "left",
                                .wantsLinear = wantsLinear,
                                .exactLevel = variant.exactLevel,
                                .omitsSmoothing = variant.omitsSmoothing,
                                .buildMethod = buildFromCatalogue};
    const Settings& settings = setup.experiment.settings();
    if (variant.omitsWrappers) {
        return buildFromCatalogue(settings.part("method"), context);
    }
    return asPreconditionerOf(krylov,
                              buildPrepared(settings.part("prepare"), settings.part("method"), context));
}

/// Nothing but the guest's own settings may stand beside its steps.
void requireGuestAlone(const Experiment& experiment)
{
    const Assignments own = {{"problem", "guest"},
                             {"method", "guest"},
                             {"start", "guest"},
                             {"stop.norm", "true"},
                             {"stop.relative", "rhs"}};
    for (const Assignment& wanted : own) {
        if (experiment.settings().text(wanted.key) != wanted.value) {
            throw InputError("krylov", "the guest's own steps go only with " + wanted.toWord() +
                                           "; choose a built-in Krylov method to change that");
        }
    }
    if (!experiment.agreesIn("prepare", Experiment())) {
        throw InputError("krylov",
                         "the guest's own steps know nothing of prepare; choose a built-in Krylov method");
    }
}

/// Its steps can be shown without its B.
void noteWhatGuestLacks(Setup& setup)
{
    const GuestSolve& solve = *setup.problem->guest;
    std::vector<std::string>& notes = setup.anatomy.notes;
    if (!setup.method) {
        setup.anatomy.matrices = matricesOfLevels(*solve.system);
        notes.push_back(
            setup.failure
                ? setup.failure->message
                : fmt::format("The guest's B is not at hand, since {}, so there is no iteration matrix.{}",
                              solve.offers("preconditioner") ? "the guest has left this solve"
                                                             : "it has offered none",
                              solve.system->levels.size() > 1
                                  ? " method=guest-levels cycles through its levels, with a built-in "
                                    "smoother as a stand-in."
                                  : ""));
        setup.failure.reset();
    }
    if (!solve.tolerance()) {
        notes.emplace_back("The guest has named no tolerance. Unless it says how it has ended, a relative "
                           "residual above 10⁻⁴ counts as its limit.");
    }
    if (solve.guest->hasGaps(solve.number)) {
        notes.emplace_back(
            "Only some iterates were kept. Between them the residual, and so the rate, is "
            "only an estimate: it follows any that the guest reports, or else is interpolated.");
    }
}

} // namespace

std::string stampOfFiles(const Experiment& experiment)
{
    std::string stamp;
    for (const Field& field : experiment.fields()) {
        // A trace only grows.
        if (!isWithin(field.key, "problem") || !field.parameter.namesFile(field.value) ||
            experiment.involvesGuest()) {
            continue;
        }
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(toText(field.value), error);
        if (error) {
            return {};
        }
        stamp += fmt::format(
            "{}:{} ", size,
            std::filesystem::last_write_time(toText(field.value), error).time_since_epoch().count());
    }
    return stamp;
}

bool haveFilesChanged(const Experiment& experiment, const std::string& stamp)
{
    const std::string now = stamp.empty() ? "" : stampOfFiles(experiment);
    return !now.empty() && now != stamp;
}

double Setup::bytes() const
{
    const Settings krylov = experiment.settings().part("krylov");
    const int vectors = usesKrylov() ? krylovKind(krylov.type()).vectors(krylov) + 1 : 3;
    return bytesPerEntry * static_cast<double>(matrix().nonZeros() + anatomy.storedEntries) +
           sizeof(double) * static_cast<double>(vectors * matrix().size());
}

MethodPtr linearMethodOf(const Setup& setup, const MethodVariant& variant)
{
    return buildMethod(setup, true, variant);
}

Blame assignBlame(const Setup& setup)
{
    Assignments wrappers = setup.experiment.changesFromDefault();
    std::erase_if(wrappers, [](const Assignment& one) {
        return !isWithin(one.key, "prepare") && one.key != "krylov.omega";
    });
    return assignBlame([&](const MethodVariant& variant) { return linearMethodOf(setup, variant); },
                       toWords(wrappers));
}

Eigenvalues eigenvaluesOf(const Setup& setup, const std::function<void(const Eigenvalues&)>& onProgress)
{
    if (!setup.method) {
        return Eigenvalues::none("There is no iteration matrix, as " + setup.whyNoMethod() + ".");
    }
    if (setup.method->isLinear()) {
        return eigenvaluesOf(*setup.method, onProgress);
    }
    try {
        const MethodPtr variant = buildMethod(setup, true);
        const auto labelled = [&](Eigenvalues found) {
            found.variant = variant->title();
            return found;
        };
        const auto report = [&](const Eigenvalues& found) { onProgress(labelled(found)); };
        return labelled(onProgress ? eigenvaluesOf(*variant, report) : eigenvaluesOf(*variant));
    } catch (const Breakdown& breakdown) {
        return Eigenvalues::none(
            breakdown.finding().kind == "not-linear"
                ? breakdown.finding().message
                : "This method is nonlinear, so it has no iteration matrix, and its linear variant "
                  "breaks down.");
    }
}

Eigenvalues spectrumOf(const Setup& setup, const std::function<void(const Eigenvalues&)>& onProgress)
try {
    if (!setup.method || !setup.method->isLinear()) {
        return eigenvaluesOf(setup, onProgress);
    }
    if (setup.matrix().size() <= largestDenseSpectrum) {
        Eigenvalues found = eigenvaluesOf(setup, onProgress);
        found.whole = wholeSpectrumOf(*setup.method, &found);
        return found;
    }
    const std::shared_ptr<const WholeSpectrum> whole = wholeSpectrumOf(*setup.method, nullptr);
    const auto withWhole = [&](Eigenvalues found) {
        found.whole = whole;
        return found;
    };
    if (!onProgress) {
        return withWhole(eigenvaluesOf(setup));
    }
    onProgress(withWhole({.tolerance = 1}));
    return withWhole(eigenvaluesOf(setup, [&](const Eigenvalues& found) { onProgress(withWhole(found)); }));
}

catch (const Breakdown& breakdown) { // A guest may fail at any time.
    return Eigenvalues::none(std::string("There are no eigenvalues. ") + breakdown.what());
}

std::string Setup::solverTitle() const
{
    const Settings& settings = experiment.settings();
    if (experiment.followsGuest() && problem) {
        return problem->guest->solverTitle();
    }
    const std::string own = method ? method->title() : methodKind(settings.text("method")).about.title;
    const bool isBare = settings.text("method") == "none" && experiment.agreesIn("prepare", Experiment());
    if (!usesKrylov()) {
        return isBare ? "Richardson iteration" : own;
    }
    const std::string& krylov = krylovKind(settings.text("krylov")).about.title;
    return isBare ? krylov : krylov + " + " + own;
}

std::optional<Vector> Setup::errorOf(const Vector& x) const
{
    if (!problem->solution) {
        return std::nullopt;
    }
    Vector error = x - *problem->solution;
    matrix().nullSpace().right.removeFrom(error);
    return error;
}

std::optional<double> Setup::discretisationError(const Vector& x) const
{
    return problem->discretisationError
               ? std::optional(problem->discretisationError(problem->solution ? *problem->solution : x))
               : std::nullopt;
}

Vector Setup::residualOf(const Vector& x) const
{
    Vector residual;
    matrix().residual(problem->rhs, x, residual);
    return residual;
}

SetupPtr setUp(const Experiment& experiment, const Setup* earlier, const DirectBudget& forSolution)
{
    const Settings& settings = experiment.settings();
    std::ignore = doctorSeconds(settings, 0);
    if (experiment.followsGuest()) {
        requireGuestAlone(experiment);
    }
    const Settings problemSettings = settings.part("problem");
    if (const auto& size = problemKind(problemSettings.type()).size) {
        requireRoom(settings, size(problemSettings));
    }
    auto setup = std::make_shared<Setup>(Setup{experiment});
    if (earlier != nullptr && earlier->experiment.agreesIn("problem", experiment)) {
        setup->problem = earlier->problem;
        setup->assemblySeconds = earlier->assemblySeconds;
        setup->fileStamp = earlier->fileStamp;
        setup->flopsTriedForSolution = earlier->flopsTriedForSolution;
    } else {
        assemble(*setup, problemSettings);
    }

    const std::string startName = settings.text("start");
    const StartKind& start = startKind(startName);
    std::vector<std::string> notesOnStart;
    if (start.load) {
        setup->start =
            std::make_shared<const Vector>(start.load(settings.part("start"), *setup->problem, notesOnStart));
    }
    seekSolution(*setup, start.needsSolution ? briefBudget : forSolution);

    announceActivity("Setting up the method");
    const Stopwatch stopwatch;
    try {
        const bool isAbsent = experiment.followsGuest() && !servesPreconditioner(*setup->problem->guest);
        setup->method = isAbsent ? nullptr : buildMethod(*setup, false);
    } catch (const Breakdown& breakdown) {
        setup->failure = breakdown.finding();
        if (const auto& factors = breakdown.factors()) {
            setup->anatomy.factorization = [factors] { return *factors; };
        }
    }
    setup->seconds = stopwatch.seconds();
    setup->flops = stopwatch.flops();

    if (setup->method) {
        setup->anatomy = setup->method->anatomy();
    }
    if (experiment.followsGuest()) {
        noteWhatGuestLacks(*setup);
    }
    if (const Field* smoother = experiment.find("method.smoother");
        smoother != nullptr && smoother->value == Value("none")) {
        setup->anatomy.notes.emplace_back(
            "The smoother None is Richardson's step x += b − Ax, without damping. For no "
            "smoothing at all, set method.pre=0 and method.post=0.");
    }
    std::ranges::move(notesOnStart, std::back_inserter(setup->anatomy.notes));
    addMatricesOfProblem(*setup);
    return setup;
}

SetupPtr withSolution(const Setup& setup)
{
    auto solved = std::make_shared<Setup>(setup);
    seekSolution(*solved, briefBudget);
    return solved;
}

std::optional<Experiment> onSmallGrid(const Experiment& experiment)
{
    const auto& sizeOf = problemKind(experiment.settings().text("problem")).size;
    if (!sizeOf) {
        return std::nullopt;
    }
    const std::string start = experiment.settings().text("start");
    Experiment small = experiment.with(start == "mode" || start == "file" ? "start=random" : "");
    for (;;) {
        const ProblemSize size = sizeOf(small.settings().part("problem"));
        if (size.unknowns <= largestDenseSpectrum) {
            return small;
        }
        // Halving keeps the family: 2ᵏ − 1 stays 2ᵏ − 1, 2ᵏ stays 2ᵏ, and 2ᵏ + 1 stays 2ᵏ + 1.
        const int n = small.settings().integer(size.key);
        const int half =
            std::string_view(size.key).ends_with("refine") ? n - 1 : n / 2 + (n % 4 == 1 ? 1 : 0);
        if (half == n || half < small.find(size.key)->parameter.range.lowest) {
            return std::nullopt;
        }
        small = small.with(Assignments{{size.key, std::to_string(half)}});
    }
}

} // namespace solverscope
