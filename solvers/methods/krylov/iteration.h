#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/core/method.h"

namespace solverscope {

/// Where the preconditioner stands: A B y = b with x = B y; B A x = B b; or half of it on each side.
enum class Side { Right, Left, Symmetric };

/// The system K_L A K_R y = K_L b with x = K_R y, where K_R K_L = B.
class PreconditionedSystem {
public:
    /// Throws an `InputError` if the method cannot be split in two.
    PreconditionedSystem(const Method& method, Side side);

    /// image = K_L A K_R v, and direction = K_R v, which is the change of x that goes with v.
    void apply(const Vector& v, Vector& direction, Vector& image) const;
    /// r = K_L (b − A x)
    void residual(const Vector& b, const Vector& x, Vector& r) const;
    [[nodiscard]] bool hasLeft() const { return static_cast<bool>(m_halves.left); }
    [[nodiscard]] bool hasRight() const { return static_cast<bool>(m_halves.right); }

private:
    const Operator* m_matrix;
    /// An empty half is the identity.
    Halves m_halves;
};

/// What it takes, beside the projection H, to know the polynomial p with r = p(A B) r₀ and p(0) = 1.
struct ResidualForm {
    /// The entry h that would follow below H if the residual is minimal, and 0 if it is orthogonal. The roots
    /// are the eigenvalues of H + h² H⁻ᴴ e eᵀ, for the last unit vector e.
    double below = 0;
    std::vector<double> furtherRoots = {};
    /// Whether r₀ is the residual of a restart.
    bool hasRestarted = false;
};

/// An outer iteration for A x = b with a method as its preconditioner B, advanced one step at a time so that
/// it can be watched. The method and b must outlive it.
class Iteration {
public:
    Iteration(const Method& method, const Vector& b, Vector start)
        : m_x(std::move(start)), m_method(&method), m_b(&b)
    {
    }
    Iteration(const Iteration&) = delete;
    Iteration& operator=(const Iteration&) = delete;
    virtual ~Iteration() = default;

    /// Throws a `Breakdown` if the recurrence cannot go on; the solution is then that of the step before.
    virtual void step() = 0;
    /// Tells the norm of the residual at which the run will stop.
    virtual void aimAt(double /*residual*/) {}

    [[nodiscard]] const Vector& solution() const { return m_x; }
    /// ‖B r‖, where the iteration works with it.
    [[nodiscard]] virtual std::optional<double> preconditionedResidual() const { return std::nullopt; }
    /// The projection of B A on the Krylov space so far, whose eigenvalues are the Ritz values.
    [[nodiscard]] virtual DenseMatrix projection() const { return {}; }
    /// Empty if the projection does not tell the polynomial.
    [[nodiscard]] virtual std::optional<ResidualForm> residualForm() const { return std::nullopt; }

    /// What the recurrence has revealed about A or B.
    [[nodiscard]] virtual std::vector<Finding> findings() const { return {}; }

protected:
    [[nodiscard]] const Method& method() const { return *m_method; }
    [[nodiscard]] const Operator& matrix() const { return m_method->matrix(); }
    [[nodiscard]] const Vector& rhs() const { return *m_b; }
    [[nodiscard]] Vector& x() { return m_x; }

private:
    Vector m_x;
    const Method* m_method;
    const Vector* m_b;
};

using IterationPtr = std::unique_ptr<Iteration>;

/// See `MethodKind` for the tag.
struct [[gnu::abi_tag("krylov")]] KrylovKind {
    Description about;
    std::function<IterationPtr(const Settings&, const Method&, const Vector& b, Vector start)> build;
    /// How many vectors of the problem's size it holds, at most.
    std::function<int(const Settings&)> vectors = [](const Settings&) { return 8; };
    bool prefersSymmetry = false;
    PetscTranslation petsc = {};
    /// Without them, the units of the system do not matter.
    bool hasInnerProducts = true;
};

/// z = B r, as one whole application of the preconditioner.
void precondition(const Method& method, const Vector& r, Vector& z);

/// Projections stop growing at this order, which keeps the Ritz values quick to compute.
inline constexpr Index largestProjection = 200;

[[nodiscard]] Parameter sideParameter();
/// `sweeps`; the set-up makes that many steps of the method into the preconditioner.
[[nodiscard]] Parameter sweepsParameter();
[[nodiscard]] Side sideOf(const Settings& settings);
/// The options that put the preconditioner of PETSc's `type` on that side, or else on the right.
[[nodiscard]] PetscCounterpart petscWithSide(const Settings& settings, const std::string& type);

/// Throws an `InputError` unless the method is linear, as the recurrence of `name` assumes.
void requireLinear(const Method& method, const std::string& name);
/// What contradicts the symmetry of A and B that `name` assumes; empty if nothing does.
[[nodiscard]] std::optional<Finding> findAsymmetry(const Method& method, const std::string& name);
/// Throws a `Breakdown` of the Krylov method `name` if `value`, which it must divide by, is zero.
void requireNonZero(double value, const char* name, const char* quantity);

} // namespace solverscope
