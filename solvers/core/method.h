#pragma once

#include "solvers/core/anatomy.h"
#include "solvers/core/petsc_counterpart.h"
#include "solvers/core/problem.h"
#include "solvers/core/symbol.h"

namespace solverscope {

struct MethodContext;
struct Stage;

/// B = right · left, in two halves of like strength, for preconditioning on both sides.
struct Halves {
    std::function<void(const Vector&, Vector&)> left;
    std::function<void(const Vector&, Vector&)> right;
};

/// An approximate inverse B of A. One step is x += B (b − A x), so the iteration matrix is E = I − B A.
///
/// A method sets itself up in its constructor and is const, and thread-safe, afterwards. Derive from this
/// class if B r is what comes naturally, and from `Relaxation` if the step in place does.
class Method {
public:
    explicit Method(OperatorPtr matrix) : m_matrix(std::move(matrix)) {}
    Method(const Method&) = delete;
    Method& operator=(const Method&) = delete;
    virtual ~Method() = default;

    /// z = B r. `z` has the right size and is not `r`.
    virtual void apply(const Vector& r, Vector& z) const = 0;
    /// x += B (b − A x)
    virtual void step(const Vector& b, Vector& x) const;
    /// The step with the unknowns visited in reverse, which is the step with Bᵀ when A is symmetric. A cycle
    /// that post-smooths with it is symmetric. Methods that visit in no order need not override it.
    virtual void reverseStep(const Vector& b, Vector& x) const { step(b, x); }

    /// The step from x = 0 together with the residual that it leaves, whose work is not counted. False, with
    /// nothing done, unless the method has a short cut to the two.
    [[nodiscard]] virtual bool stepFromZero(const Vector& /*b*/, Vector& /*x*/, Vector& /*residual*/) const
    {
        return false;
    }

    [[nodiscard]] virtual bool isLinear() const { return true; }
    /// Whether B is symmetric whenever A is.
    [[nodiscard]] virtual bool isSymmetric() const = 0;
    /// Whether `reverseStep` is the step with Bᵀ.
    [[nodiscard]] virtual bool isReversible() const { return isSymmetric(); }

    /// For captions: "Jacobi, ω = 0.8".
    [[nodiscard]] virtual std::string title() const = 0;
    [[nodiscard]] virtual Anatomy anatomy() const { return {}; }
    /// The step's Fourier symbol on an infinite grid whose every row is `stencil`; empty if it has none.
    [[nodiscard]] virtual Symbol symbol(const StencilRow& /*stencil*/, bool /*reversed*/) const { return {}; }
    /// What one of its stages does, if the words of multigrid do not say it.
    [[nodiscard]] virtual std::string describe(const Stage& /*stage*/) const { return {}; }
    /// Empty for a method that is not given as a product.
    [[nodiscard]] virtual std::optional<Halves> halves() const { return std::nullopt; }
    /// The result of full multigrid: it solves on the coarsest level, then on each finer one prolongs the
    /// result and cycles. `boundaryValues` may be empty. Empty for a method without such levels.
    [[nodiscard]] virtual std::optional<Vector>
    fullMultigrid(const Vector& /*b*/, const Domain::Function& /*boundaryValues*/) const
    {
        return std::nullopt;
    }

    [[nodiscard]] const Operator& matrix() const { return *m_matrix; }
    [[nodiscard]] const OperatorPtr& sharedMatrix() const { return m_matrix; }

private:
    OperatorPtr m_matrix;
};

/// A method that updates x in place. B r is then one step on A z = r from z = 0.
class Relaxation : public Method {
public:
    using Method::Method;

    void apply(const Vector& r, Vector& z) const override;
    void step(const Vector& b, Vector& x) const override = 0;
};

/// What a method needs of its matrix.
struct Needs {
    bool grid = false;
    bool oneUnknownPerNode = false;
    int mostDimensions = 3;
    bool symmetry = false;
    /// Whether the method has another way where `grid` is not met. May be empty.
    std::function<bool(const Settings&, const MethodContext&)> doesWithoutGrid = {};

    [[nodiscard]] static Needs scalarGrid(int mostDimensions = 3) { return {true, true, mostDimensions}; }
};

/// What a method is built for.
struct MethodContext {
    OperatorPtr matrix;
    /// The problem whose matrix this is; null on a coarse level.
    const Problem* problem = nullptr;
    /// Under CG, a method that can make itself symmetric should.
    bool prefersSymmetry = false;
    bool isOnLeft = false;
    /// Asks a nonlinear method for its nearest linear relative, which has an iteration matrix.
    bool wantsLinear = false;
    /// What was done to the problem's matrix to make this one: "scaling". Empty if nothing was.
    std::string preparation = {};
    /// Asks a multilevel method to end at this level, counted from 0, with an exact solve.
    std::optional<int> exactLevel = {};
    /// Asks a multilevel method for its coarse correction alone, with the smoothing of the coarser levels.
    bool omitsSmoothing = false;
    /// Whether a smoother should treat the unknowns of a node together, as the coarsening does.
    bool coarsensByNodes = false;
    /// How the level that a smoother is built for is coarsened; may be null.
    CoarseningPtr coarsening = {};
    /// Builds any method of the catalogue, such as a cycle's smoother.
    std::function<MethodPtr(const Settings&, const MethodContext&)> buildMethod = {};

    /// Builds the method that `settings` describe for another matrix.
    [[nodiscard]] MethodPtr build(const Settings& settings, OperatorPtr level) const;
    /// Throws an `InputError` for the part `settings` if the matrix lacks something that `what` needs.
    void require(const Needs& needs, const Settings& settings, const std::string& what) const;
};

/// Whether methods may by themselves make use of nodes, modes and complex structure.
[[nodiscard]] bool usesStructure(const Settings& settings);
[[nodiscard]] Parameter structureParameter();

/// Whether A is complex and B commutes with the multiplication by i, so that it is a complex matrix too.
[[nodiscard]] bool isComplexLinear(const Method& method);

/// The tag becomes a part of the name of a function that returns this, so the catalogue cannot link it as
/// another kind.
struct [[gnu::abi_tag("method")]] MethodKind {
    Description about;
    std::function<MethodPtr(const Settings&, const MethodContext&)> build;
    /// Whether it is offered as `method.smoother`.
    bool canSmooth = true;
    /// These are checked before `build` is called.
    Needs needs = {};
    /// Empty if PETSc has nothing like it.
    PetscTranslation petsc = {};
    /// Whether each sine mode of a constant stencil is an eigenvector, so that its damping can be measured by
    /// itself.
    bool keepsSineModes = false;
};

} // namespace solverscope
