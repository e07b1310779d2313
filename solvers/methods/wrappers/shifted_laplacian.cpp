#include "solvers/linalg/real_form.h"
#include "solvers/methods/wrappers/wrapper.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// B ≈ M⁻¹ for M = A − iβ κ² W, whose damped waves multigrid can solve for. Erlangga, Oosterlee and Vuik, "A
/// novel multigrid based preconditioner for heterogeneous Helmholtz problems" (2006).
class ShiftedLaplacian : public Wrapper {
public:
    ShiftedLaplacian(const OperatorPtr& a, MethodPtr child, double shift, bool guessesMass)
        : Wrapper(a, std::move(child)), m_shift(shift), m_guessesMass(guessesMass)
    {
    }

    void apply(const Vector& r, Vector& z) const override { child().apply(r, z); }

    [[nodiscard]] bool isSymmetric() const override { return m_shift == 0 && child().isSymmetric(); }
    [[nodiscard]] std::string title() const override
    {
        return fmt::format("shifted Laplacian, β = {}, by {}", formatNumber(m_shift), child().title());
    }
    [[nodiscard]] Symbol symbol(const StencilRow& /*stencil*/, bool /*reversed*/) const override
    {
        return {};
    }
    [[nodiscard]] std::optional<Vector>
    fullMultigrid(const Vector& /*b*/, const Domain::Function& /*boundaryValues*/) const override
    {
        return std::nullopt;
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        Anatomy anatomy = child().anatomy();
        anatomy.matrices.push_back(
            {"shifted", "M", [m = child().sharedMatrix()] { return m->sharedSparse(); }});
        anatomy.storedEntries += child().matrix().nonZeros();
        anatomy.solvesAnotherMatrix = true;
        if (m_guessesMass) {
            anatomy.notes.emplace_back("The term κ² W that is shifted is read off the rows of A, as the "
                                       "negative part of their sums.");
        }
        return anatomy;
    }

private:
    double m_shift;
    bool m_guessesMass;
};

MethodPtr buildShiftedLaplacian(const Settings& settings, const MethodContext& context)
{
    const Operator& a = *context.matrix;
    if (!a.isComplex() && context.problem != nullptr && context.problem->isGivenInRealForm) {
        throw InputError(settings.key(),
                         "the shifted Laplacian needs the two parts of each unknown side by side, and this "
                         "real form has them in two halves; save the matrix as a complex one");
    }
    if (a.isComplex() && a.grid() == nullptr && settings.text("solver") == "multigrid") {
        throw InputError(settings.key("solver"),
                         "geometric multigrid needs a structured grid, and this matrix has none; set " +
                             settings.key("solver") + "=amg");
    }
    if (!a.isComplex()) {
        throw InputError(settings.key(),
                         "the shifted Laplacian is complex, and this system is held as a real one; choose "
                         "problem=helmholtz, or set problem.complex=true for a file");
    }
    const auto [real, imaginary] = complexPartsOf(a.sparse());
    const Vector ones = Vector::Ones(real->rows());
    const bool knowsMass =
        context.problem != nullptr && context.problem->mass && context.problem->mass->size() == ones.size();
    // The rows of a Laplacian sum to zero, or to more at a Dirichlet boundary.
    const Vector mass = knowsMass ? *context.problem->mass : Vector((-(*real * ones)).cwiseMax(0));
    // The damping must have the sign of the one that A has.
    const double shift = imaginary->sum() > 0 ? settings.number("shift") : -settings.number("shift");
    const SparseMatrix none = diagonalMatrix(0 * mass);
    const SparseMatrix damping = diagonalMatrix(shift * mass);
    SystemStructure structure = a.structure();
    structure.nullSpace.reset();
    const auto shifted =
        std::make_shared<Operator>(share(sum(a.sparse(), realFormOf(none, &damping))), std::move(structure));
    return std::make_shared<ShiftedLaplacian>(context.matrix, context.build(settings.part("solver"), shifted),
                                              settings.number("shift"), !knowsMass);
}

} // namespace

MethodKind shiftedLaplacianKind()
{
    return {.about = {"shifted-laplacian",
                      "Shifted Laplacian",
                      "For Helmholtz problems: solves with damping added, which multigrid can.",
                      {Parameter::number("shift", "Shift β", 0.5, {0, 100},
                                         "The wave number k² becomes (1 + iβ) k²."),
                       Parameter::part("solver", "Solver", Family::Method, "multigrid",
                                       "The method for the shifted matrix.")
                           .withPartDefaults({{"multigrid.smoother", "jacobi"},
                                              {"multigrid.smoother.jacobi.omega", 0.5},
                                              {"multigrid.cycle", "F"},
                                              {"multigrid.coarsening", "auto"},
                                              {"multigrid.coarsest", 5.0},
                                              {"amg.coarsening", "aggregation"}})}},
            .build = buildShiftedLaplacian,
            .canSmooth = false,
            .petsc = [](const Settings&) {
                return PetscCounterpart{.options = "",
                                        .notes = {"Give the shifted matrix to KSPSetOperators as the second "
                                                  "one; without it, this line may not converge."},
                                        .parts = {{"solver", ""}}};
            }};
}

} // namespace solverscope
