#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/domain/domain.h"
#include "solvers/linalg/stencil_kernels.h"
#include "solvers/linalg/subspace.h"
#include "solvers/platform/lazy.h"

namespace solverscope {

class SplineSpace;

/// A field that shares no nodes with the others, such as the pressure on a staggered grid.
struct SeparateField {
    /// Ascending.
    Ordering unknowns;
    /// Null for one that has only its graph.
    DomainPtr domain = {};
};

/// What the fields of a system are together.
enum class Meaning { Unknown, Displacement, Flow };

/// What is known about a system beside its entries.
struct SystemStructure {
    /// Null for a matrix that has only its graph.
    DomainPtr domain = {};
    /// The name of each unknown of a node, or of each separate field. Empty for a scalar problem.
    std::vector<std::string> fields = {};
    /// Gives the vectors, as columns, that A nearly annihilates. Empty for a constant in each field.
    std::function<DenseMatrix()> nearNullVectors = {};
    /// Empty to read it off the row sums. A coarse level must be told, since rounding hides it in a small
    /// matrix.
    std::optional<NullSpace> nullSpace = {};
    /// Whether it is the real form of a complex matrix; see `realFormOf`.
    bool isComplex = false;
    /// Whether each field is numbered before the next. Otherwise the unknowns of one node are numbered
    /// together.
    bool isByField = false;
    /// Empty, or one for each of `fields`.
    std::vector<SeparateField> separate = {};
    /// The second field of a saddle point, ascending; empty for any other system.
    Ordering constraints = {};
    Meaning meaning = Meaning::Unknown;
    /// What the near-null vectors are, "rigid-body modes", if they are the problem's own; otherwise empty.
    std::string modesName = {};
    /// The space whose coefficients the unknowns are; null for anything but splines.
    std::shared_ptr<const SplineSpace> splines = {};
};

/// The matrix A of a problem or of a coarse level, which knows where its unknowns live and what they are.
/// Immutable and thread-safe.
class Operator {
public:
    /// The domain is the stencil's grid, whatever `structure` says.
    explicit Operator(Stencil stencil, SystemStructure structure = {});
    explicit Operator(SparsePtr matrix, SystemStructure structure = {});

    [[nodiscard]] Index size() const { return m_size; }
    [[nodiscard]] Index nonZeros() const { return m_nonZeros; }

    [[nodiscard]] const Domain& domain() const { return *m_structure.domain; }
    [[nodiscard]] const DomainPtr& sharedDomain() const { return m_structure.domain; }
    /// The domain's grid; null if it has none.
    [[nodiscard]] const Grid* grid() const { return m_grid; }
    [[nodiscard]] bool hasScalarGrid() const { return m_grid != nullptr && unknownsPerNode() == 1; }

    [[nodiscard]] const std::vector<std::string>& fields() const { return m_structure.fields; }
    [[nodiscard]] const SystemStructure& structure() const { return m_structure; }
    [[nodiscard]] bool hasSeparateFields() const { return !m_structure.separate.empty(); }
    [[nodiscard]] int unknownsPerNode() const
    {
        return hasSeparateFields() ? 1 : std::max(1, static_cast<int>(fields().size()));
    }
    [[nodiscard]] bool isComplex() const { return m_structure.isComplex; }
    /// Where one field lives.
    [[nodiscard]] const DomainPtr& domainOf(int field) const
    {
        return hasSeparateFields() ? m_structure.separate[field].domain : sharedDomain();
    }
    [[nodiscard]] Index unknownAt(Index node, int field) const;
    /// The node of an unknown in its field's domain, and that field.
    [[nodiscard]] std::pair<Index, int> placeOf(Index unknown) const;
    /// The weights of the graph on which a field lives; see `graphOfNodes`.
    [[nodiscard]] const SparseMatrix& graphOf(int field) const;
    /// The unknowns node by node; empty if that is their own order.
    [[nodiscard]] Ordering nodeOrder() const;
    /// The rows at which a field or a patch begins, where they follow each other.
    [[nodiscard]] std::vector<Index> dividers() const;
    /// The part of x that belongs to one field: a value for each node.
    [[nodiscard]] Vector valuesOfField(const Vector& x, int field) const;
    /// One column for each unknown of a node.
    [[nodiscard]] DenseMatrix constantInEachField() const;
    [[nodiscard]] const DenseMatrix& nearNullVectors() const;
    /// As far as it is known without a solve; see `findNullSpace`.
    [[nodiscard]] const NullSpace& nullSpace() const { return *m_structure.nullSpace; }

    /// A stencil forms this when it is first asked for.
    [[nodiscard]] const SparseMatrix& sparse() const { return *sharedSparse(); }
    [[nodiscard]] const SparsePtr& sharedSparse() const;
    /// Null for a matrix that was given in sparse form, or whose grid wraps round.
    [[nodiscard]] const Stencil* stencil() const { return m_stencil ? &*m_stencil : nullptr; }
    /// Null for a matrix that the tuned stencil kernels do not suit.
    [[nodiscard]] const StencilKernels* kernels() const { return m_kernels ? &*m_kernels : nullptr; }

    /// y = A x
    void apply(const Vector& x, Vector& y) const;
    /// r = b − A x
    void residual(const Vector& b, const Vector& x, Vector& r) const;

    /// ‖b − A x‖
    [[nodiscard]] double residualNorm(const Vector& b, const Vector& x) const;

    /// The largest magnitude in each row, or 1 for an empty one. A stencil counts the couplings that leave
    /// its grid.
    [[nodiscard]] const Vector& rowSizes() const;
    /// The median of that size over a sample of the rows, which tells the units of A.
    [[nodiscard]] double typicalEntry() const;

    /// Whether A is symmetric up to rounding.
    [[nodiscard]] bool isSymmetric() const;

    /// Throws a `Breakdown` that names the first zero on the diagonal, if there is one.
    void requireDiagonal() const;
    /// The reciprocals of the diagonal, after `requireDiagonal`.
    [[nodiscard]] Vector inverseDiagonal() const;
    /// The row of a node, for a matrix on a scalar grid.
    [[nodiscard]] StencilRow stencilAt(const Node& node) const;
    /// The row that all nodes away from the boundary share; empty if there is none.
    [[nodiscard]] std::optional<StencilRow> constantStencil() const;
    /// "row 12", followed by the grid node if there is one.
    [[nodiscard]] std::string describeRow(Index row) const;

private:
    [[nodiscard]] Vector diagonal() const;
    [[nodiscard]] double sizeOfRow(Index row) const;
    void findFloatingPieces();

    SystemStructure m_structure;
    const Grid* m_grid = nullptr;
    std::optional<Stencil> m_stencil;
    std::optional<StencilKernels> m_kernels;
    Lazy<SparsePtr> m_sparse;
    Index m_size;
    Index m_nonZeros;
    Lazy<DenseMatrix> m_nearNullVectors;
    std::vector<Lazy<SparsePtr>> m_graphs{std::max<std::size_t>(1, m_structure.separate.size())};
    Lazy<bool> m_symmetric;
    Lazy<Vector> m_rowSizes;
    Lazy<double> m_typicalEntry;
};

using OperatorPtr = std::shared_ptr<const Operator>;

/// "u1", "u2", …; none for a count of 1.
[[nodiscard]] std::vector<std::string> numberedFields(int count, const std::string& stem = "u");

/// The ordering with this name in the settings: "natural", "red-black", "rcm" or "amd". Without a grid,
/// red-black goes colour by colour.
[[nodiscard]] Ordering orderNamed(const std::string& name, const Operator& a);

} // namespace solverscope
