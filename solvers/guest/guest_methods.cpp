#include "solvers/guest/guest_methods.h"

#include "solvers/core/stages.h"
#include "solvers/guest/probes.h"
#include "solvers/methods/krylov/iteration.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// The guest's answer, which must be finite unless the question was on its way to overflow.
Vector answerOf(const GuestSolve& solve, const Message& request, const Vector& given, const Vector& start,
                const std::string& what)
{
    Vector answer = solve.guest->ask(solve.number, request, given.size(), what);
    if (const std::string bad = describeNonFinite(answer);
        !bad.empty() && safeNorm(given) + safeNorm(start) < 1e100) {
        throw Breakdown(
            {"guest-failure",
             fmt::format("In the guest, {} returns {}, although it was given finite numbers.", what, bad)});
    }
    return answer;
}

/// The guest's smoother, on a level of its own or on a matrix that is sent to it.
class GuestSmoother : public Relaxation {
public:
    GuestSmoother(const OperatorPtr& a, GuestSolve solve, std::optional<std::uint32_t> ownLevel)
        : Relaxation(a), m_solve(std::move(solve)),
          m_place(ownLevel ? std::make_shared<const std::uint32_t>(*ownLevel) : lend(*a))
    {
        const VectorMap before = [this](const Vector& r) { return sweep("PRES", r, Vector::Zero(r.size())); };
        const VectorMap after = [this](const Vector& r) { return sweep("POST", r, Vector::Zero(r.size())); };
        m_isLinear = nonlinearityOf(before, a->size()) < negligibleDefect &&
                     nonlinearityOf(after, a->size()) < negligibleDefect;
        m_isSymmetric = distanceFromTranspose(before, before, a->size()) < negligibleDefect;
        m_isReversible = distanceFromTranspose(before, after, a->size()) < negligibleDefect;
    }

    void step(const Vector& b, Vector& x) const override { x = sweep("PRES", b, x); }
    void reverseStep(const Vector& b, Vector& x) const override { x = sweep("POST", b, x); }

    [[nodiscard]] bool isLinear() const override { return m_isLinear; }
    [[nodiscard]] bool isSymmetric() const override { return m_isSymmetric; }
    [[nodiscard]] bool isReversible() const override { return m_isReversible; }
    [[nodiscard]] std::string title() const override { return "the guest's smoother"; }
    [[nodiscard]] Anatomy anatomy() const override { return {.isOfGuest = true}; }

private:
    /// The guest keeps the matrix under this number for as long as the pointer lives.
    [[nodiscard]] std::shared_ptr<const std::uint32_t> lend(const Operator& a) const
    {
        static std::atomic<std::uint32_t> next = 1000;
        const std::uint32_t number = next++;
        m_solve.guest->tell({"MATA", number, bytesOf(a.sparse())});
        return {new std::uint32_t(number), [guest = m_solve.guest](const std::uint32_t* lent) {
                    guest->tell({"DROP", *lent});
                    delete lent;
                }};
    }

    [[nodiscard]] Vector sweep(std::string_view tag, const Vector& b, const Vector& x) const
    {
        return answerOf(m_solve, {tag, *m_place, std::string(bytesOf(b)).append(bytesOf(x))}, b, x,
                        "its smoother");
    }

    GuestSolve m_solve;
    std::shared_ptr<const std::uint32_t> m_place;
    bool m_isLinear = false;
    bool m_isSymmetric = false;
    bool m_isReversible = false;
};

/// The guest's B. If a cycle through its levels with its smoothers gives the same, that cycle lends it
/// stages.
class GuestPreconditioner : public Method {
public:
    /// `cycle` may be null.
    GuestPreconditioner(const OperatorPtr& a, GuestSolve solve, MethodPtr cycle)
        : Method(a), m_solve(std::move(solve))
    {
        const VectorMap b = [this](const Vector& r) { return applied(r); };
        m_isLinear = nonlinearityOf(b, a->size()) < negligibleDefect;
        m_remembers = !m_isLinear && changeOnRepeating(b, a->size()) > negligibleDefect;
        m_isSymmetric = distanceFromTranspose(b, b, a->size()) < negligibleDefect;
        if (cycle && m_isLinear) {
            // A rough residual tells the smoothers apart, and any other the coarse levels.
            const Vector rough = a->sparse() * randomVector(a->size(), 5);
            const auto agrees = [&](const Vector& r) {
                const Vector own = b(r);
                return safeNorm(mapOf(*cycle)(r) - own) <= 1e-8 * safeNorm(own);
            };
            m_cycle = agrees(rough) && agrees(randomVector(a->size(), 6)) ? std::move(cycle) : nullptr;
        }
    }

    void apply(const Vector& r, Vector& z) const override
    {
        if (m_cycle && areStagesObserved()) {
            m_cycle->apply(r, z);
        } else {
            z = applied(r);
        }
    }

    [[nodiscard]] bool isLinear() const override { return m_isLinear; }
    [[nodiscard]] bool isSymmetric() const override { return m_isSymmetric; }
    [[nodiscard]] std::string title() const override
    {
        const std::string name = harmless(m_solve.property("method").substr(0, 60));
        return "the guest's " + (name.empty() ? "B" : name);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        if (m_cycle) {
            return m_cycle->anatomy();
        }
        Anatomy anatomy{.matrices = matricesOfLevels(*m_solve.system), .isOfGuest = true};
        if (!anatomy.matrices.empty()) {
            anatomy.notes = {"The guest's B is no cycle through the levels and smoothers that it has "
                             "offered, so it has no stages. "
                             "method=guest-levels runs such a cycle in its place."};
        }
        if (m_remembers) {
            anatomy.notes.emplace_back(
                "The guest's B remembers earlier calls, and it has been called to be examined. So these "
                "steps may differ from those of an unwatched run; a trace has the undisturbed ones.");
        }
        return anatomy;
    }

private:
    [[nodiscard]] Vector applied(const Vector& r) const
    {
        return answerOf(m_solve, {"APPL", 0, bytesOf(r)}, r, {}, "its B");
    }

    GuestSolve m_solve;
    MethodPtr m_cycle;
    bool m_remembers = false;
    bool m_isLinear = false;
    bool m_isSymmetric = false;
};

/// The solve that the problem is from or, for a model problem, the one in which the live guest waits.
GuestSolve solveFor(const Settings& settings, const Problem* problem)
{
    const std::shared_ptr<Guest> live = liveGuest();
    const std::optional<GuestSolve> held = live ? live->heldSolve() : std::nullopt;
    if (problem != nullptr && problem->guest) {
        return *problem->guest;
    }
    if (!held) {
        throw InputError(
            settings.key(),
            live ? "the guest has gone, and taken its code with it; choose a built-in method"
                 : "no guest is connected; start your program with 'solverscope watch', or from Python");
    }
    return *held;
}

bool isHeldIn(const GuestSolve& solve)
{
    return solve.guest->isLive() && solve.guest->solveCount() == solve.number;
}

Hierarchy levelsOf(const GuestSystem& system, const OperatorPtr& a, std::size_t limit)
{
    Hierarchy levels = {{a}};
    for (std::size_t k = 1; k < std::min(limit, system.levels.size()); ++k) {
        const auto& [matrix, p, r] = system.levels[k - 1];
        Level& fine = levels.back();
        fine.intergrid = sparseIntergrid(p, r);
        fine.restrictsByTranspose = !r || distanceFromTranspose(*p, *r) < 1e-12;
        levels.push_back({std::make_shared<Operator>(system.levels[k].matrix, coarseStructureOf(fine, {}))});
    }
    return levels;
}

/// The guest's own coarsest level is solved by the guest, if it offers that.
void adoptCoarsestSolver(const GuestSolve& solve, Hierarchy& levels)
{
    if (solve.offers("coarsest") && levels.size() == solve.system->levels.size()) {
        levels.back().smoother =
            std::make_shared<GuestSmoother>(levels.back().matrix, solve, levels.size() - 1);
    }
}

MethodPtr buildGuestSmoother(const Settings& settings, const MethodContext& context)
{
    const GuestSolve solve = solveFor(settings, context.problem);
    const std::vector<GuestLevel>& levels = solve.system->levels;
    const auto own = std::ranges::find(levels, context.matrix->sharedSparse(), &GuestLevel::matrix);
    const bool isOwn = solve.offers("levels") && levels.end() - own > 1;
    if (!isHeldIn(solve) || (!isOwn && !solve.offers("smoother"))) {
        throw InputError(settings.key(),
                         "the guest offers no smoother for this matrix; choose a built-in one");
    }
    return std::make_shared<GuestSmoother>(
        context.matrix, solve, isOwn ? std::optional<std::uint32_t>(own - levels.begin()) : std::nullopt);
}

void requireOwnMatrix(const Settings& settings, const MethodContext& context, const GuestSolve& solve)
{
    const std::vector<GuestLevel>& levels = solve.system->levels;
    if (!context.preparation.empty() ||
        (!levels.empty() && context.matrix->sharedSparse() != levels.front().matrix)) {
        throw InputError(settings.key(), "what the guest has built serves only for its own matrix, as that "
                                         "stands; choose a built-in method");
    }
}

/// Null unless the guest offers the smoothers of its levels.
MethodPtr cycleOfGuest(const Settings& settings, const MethodContext& context, const GuestSolve& solve)
{
    if (solve.system->levels.size() < 2 || (!solve.offers("levels") && !solve.offers("smoother"))) {
        return nullptr;
    }
    Hierarchy levels = levelsOf(*solve.system, context.matrix, context.exactLevel.value_or(99) + 1);
    for (std::size_t k = 0; k + 1 < levels.size(); ++k) {
        levels[k].smoother = std::make_shared<GuestSmoother>(
            levels[k].matrix, solve, solve.offers("levels") ? std::optional<std::uint32_t>(k) : std::nullopt);
    }
    adoptCoarsestSolver(solve, levels);
    equipLevels(levels, settings, context);
    const CycleShape shape{.type = solve.property("cycle") == "W" ? CycleShape::Type::W : CycleShape::Type::V,
                           .smoothing = {.reversesPost = true},
                           .smoothsFinest = !context.omitsSmoothing};
    return std::make_shared<Cycle>("", levels, shape);
}

MethodPtr buildGuestMethod(const Settings& settings, const MethodContext& context)
{
    if (settings.key() != "method") {
        return buildGuestSmoother(settings, context);
    }
    const GuestSolve solve = solveFor(settings, context.problem);
    if (!servesPreconditioner(solve)) {
        throw InputError(settings.key(), "the guest's B is not at hand, so only its own steps can be shown; "
                                         "set krylov=guest, or choose a built-in method");
    }
    requireOwnMatrix(settings, context, solve);
    MethodPtr cycle;
    try {
        cycle = cycleOfGuest(settings, context, solve);
    } catch (const Breakdown&) {
        cycle = nullptr; // B may well do without what has failed, such as an exact solve on the last level.
    }
    if (cycle && (context.exactLevel || context.omitsSmoothing)) {
        return cycle;
    }
    const MethodPtr method = std::make_shared<GuestPreconditioner>(context.matrix, solve, cycle);
    if (context.wantsLinear && !method->isLinear()) {
        throw Breakdown({"not-linear", "The guest's B is not linear, so it has no iteration matrix."});
    }
    return method;
}

MethodPtr buildOnGuestLevels(const Settings& settings, const MethodContext& context)
{
    if (context.problem == nullptr || !context.problem->guest ||
        context.problem->guest->system->levels.size() < 2) {
        throw InputError(settings.key(),
                         "this needs problem=guest as it stands, from a guest that has sent its levels");
    }
    const GuestSolve& solve = *context.problem->guest;
    requireOwnMatrix(settings, context, solve);
    Hierarchy levels = levelsOf(*solve.system, context.matrix, levelLimit(settings, context));
    CycleShape shape = CycleShape::from(settings, context);
    if (settings.text("smoother") == "guest" && isHeldIn(solve)) {
        shape.smoothing.reversesPost = true;
        adoptCoarsestSolver(solve, levels);
    }
    equipLevels(levels, settings.part("smoother"), context);
    return std::make_shared<Cycle>("the guest's levels in a", levels, shape);
}

} // namespace

bool servesPreconditioner(const GuestSolve& solve)
{
    return solve.offers("preconditioner") && isHeldIn(solve);
}

std::vector<NamedMatrix> matricesOfLevels(const GuestSystem& system)
{
    std::vector<NamedMatrix> matrices;
    for (int k = 0; k < std::ssize(system.levels); ++k) {
        const GuestLevel& level = system.levels[k];
        for (const auto& [letter, matrix] :
             {std::pair("A", k > 0 ? level.matrix : nullptr), std::pair("P", level.prolongation),
              std::pair("R", level.restriction)}) {
            if (matrix) {
                matrices.push_back(
                    {letter + std::to_string(k), letter + subscript(k), [own = matrix] { return own; }});
            }
        }
    }
    return matrices;
}

MethodKind guestMethodKind()
{
    return {.about = {"guest", "The guest's",
                      "The B, or the smoother, of your own program, which applies it on request."},
            .build = buildGuestMethod};
}

MethodKind guestLevelsKind()
{
    std::vector<Parameter> parameters = {smootherParameter("symmetric-gauss-seidel")};
    std::ranges::copy(CycleShape::parameters(), std::back_inserter(parameters));
    parameters.push_back(levelLimitParameter());
    return {.about = {"guest-levels", "The guest's levels",
                      "A cycle through the matrices A, P and R that your own program has sent.", parameters},
            .build = buildOnGuestLevels,
            .canSmooth = false};
}

KrylovKind guestKrylovKind()
{
    // A `Run` follows the guest by itself.
    return {
        .about = {"guest", "The guest's", "Your own program iterates, and decides when to stop."},
        .build = [](const Settings& settings, const Method&, const Vector&, const Vector&) -> IterationPtr {
            throw InputError(settings.key(), "a guest's own iteration cannot be a part of a method");
        },
        .petsc =
            [](const Settings&) {
                return PetscCounterpart{.options = "-ksp_type gmres", .standIn = "GMRES"};
            }};
}

} // namespace solverscope
