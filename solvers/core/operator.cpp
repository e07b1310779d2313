#include "solvers/core/operator.h"

#include "solvers/core/breakdown.h"
#include "solvers/domain/node_graph.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scratch.h"
#include "solvers/linalg/sparse_kernels.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {

Operator::Operator(Stencil stencil, SystemStructure structure)
    : m_structure(std::move(structure)), m_size(stencil.grid().nodeCount())
{
    m_structure.domain = gridDomain(stencil.grid());
    m_grid = domain().grid();
    if (m_grid->isPeriodic()) {
        m_nonZeros = m_sparse.get([&] { return share(stencil.toSparse()); })->nonZeros();
    } else {
        m_stencil = std::move(stencil);
        m_nonZeros = m_stencil->nonZeros();
        if (StencilKernels::suit(*m_stencil)) {
            m_kernels.emplace(*m_stencil);
        }
    }
    findFloatingPieces();
}

Operator::Operator(SparsePtr matrix, SystemStructure structure)
    : m_structure(std::move(structure)), m_size(matrix->rows()),
      m_nonZeros(m_sparse.get([&] { return std::move(matrix); })->nonZeros())
{
    if (!m_structure.domain) {
        m_structure.domain = graphDomain(m_size / unknownsPerNode(),
                                         [a = sharedSparse(), size = unknownsPerNode(), order = nodeOrder()] {
                                             return graphOfNodes(*a, size, order);
                                         });
    }
    for (SeparateField& field : m_structure.separate) {
        field.domain = field.domain ? field.domain
                                    : graphDomain(std::ssize(field.unknowns),
                                                  [a = sharedSparse(), unknowns = field.unknowns] {
                                                      return graphOfField(*a, unknowns);
                                                  });
    }
    m_grid = domain().grid();
    findFloatingPieces();
}

const SparsePtr& Operator::sharedSparse() const
{
    return m_sparse.get([this] { return share(m_stencil->toSparse()); });
}

void Operator::findFloatingPieces()
{
    if (!m_structure.nullSpace) {
        const Subspace pieces = m_stencil ? floatingPiecesOf(*m_stencil) : floatingPiecesOf(sparse());
        const bool isAlsoLeft = pieces.dimension() == 0 || isSymmetric();
        m_structure.nullSpace = {pieces, isAlsoLeft ? std::optional(pieces) : std::nullopt};
    }
}

Vector Operator::valuesOfField(const Vector& x, int field) const
{
    if (hasSeparateFields()) {
        return x(m_structure.separate[field].unknowns);
    }
    const Index nodes = m_size / unknownsPerNode();
    return x(Eigen::seqN(unknownAt(0, field), nodes, m_structure.isByField ? 1 : unknownsPerNode()));
}

Index Operator::unknownAt(Index node, int field) const
{
    if (hasSeparateFields()) {
        return m_structure.separate[field].unknowns[node];
    }
    return m_structure.isByField ? field * (m_size / unknownsPerNode()) + node
                                 : node * unknownsPerNode() + field;
}

std::pair<Index, int> Operator::placeOf(Index unknown) const
{
    for (int field = 0; field < std::ssize(m_structure.separate); ++field) {
        const Ordering& own = m_structure.separate[field].unknowns;
        if (const auto found = std::ranges::lower_bound(own, unknown);
            found != own.end() && *found == unknown) {
            return {found - own.begin(), field};
        }
    }
    const int count = unknownsPerNode();
    const Index nodes = m_size / count;
    return m_structure.isByField ? std::pair(unknown % nodes, static_cast<int>(unknown / nodes))
                                 : std::pair(unknown / count, static_cast<int>(unknown % count));
}

const SparseMatrix& Operator::graphOf(int field) const
{
    return *m_graphs.at(hasSeparateFields() ? field : 0).get([&] {
        return share(hasSeparateFields() ? graphOfField(sparse(), m_structure.separate[field].unknowns)
                                         : graphOfNodes(sparse(), unknownsPerNode(), nodeOrder()));
    });
}

Ordering Operator::nodeOrder() const
{
    Ordering order(m_structure.isByField ? m_size : 0);
    for (int k = 0; k < std::ssize(order); ++k) {
        order[k] = static_cast<int>(unknownAt(k / unknownsPerNode(), k % unknownsPerNode()));
    }
    return order;
}

std::vector<Index> Operator::dividers() const
{
    std::vector<Index> rows = domain().patchEnds();
    for (int field = 1; field < std::ssize(fields()) && (hasSeparateFields() || m_structure.isByField);
         ++field) {
        if (unknownAt(domainOf(field - 1)->nodeCount() - 1, field - 1) < unknownAt(0, field)) {
            rows.push_back(unknownAt(0, field));
        }
    }
    return rows;
}

DenseMatrix Operator::constantInEachField() const
{
    return DenseMatrix::NullaryExpr(m_size, unknownsPerNode(), [this](Index i, Index field) {
        return hasSeparateFields() || placeOf(i).second == field ? 1.0 : 0.0;
    });
}

const DenseMatrix& Operator::nearNullVectors() const
{
    return m_nearNullVectors.get([this] {
        return m_structure.nearNullVectors ? m_structure.nearNullVectors() : constantInEachField();
    });
}

void Operator::apply(const Vector& x, Vector& y) const
{
    if (!m_stencil) {
        multiply(sparse(), x, y);
        return;
    }
    y.resize(m_size);
    if (m_kernels) {
        m_kernels->multiply(x, y);
    } else {
        m_stencil->multiplyAdd(x, y.setZero(), 1);
    }
    countFlops(2 * m_nonZeros - m_size);
}

void Operator::residual(const Vector& b, const Vector& x, Vector& r) const
{
    r.resize(m_size);
    if (m_kernels) {
        m_kernels->residual(b, x, r);
    } else if (m_stencil) {
        r = b;
        m_stencil->multiplyAdd(x, r, -1);
    } else {
        forEachProduct(sparse(), x, [&](Index i, double product) { r[i] = b[i] - product; });
    }
    countFlops(2 * m_nonZeros);
}

double Operator::residualNorm(const Vector& b, const Vector& x) const
{
    constexpr Index beyondCache = 200'000;
    if ((m_kernels || !m_stencil) && m_size >= beyondCache) {
        if (const double squares =
                m_kernels ? m_kernels->squaredResidual(b, x) : squaredResidual(sparse(), b, x);
            squares > 1e-280 && squares < 1e280) {
            countFlops(2 * m_nonZeros);
            return std::sqrt(squares);
        }
    }
    Scratch r(m_size);
    residual(b, x, r);
    return safeNorm(r);
}

double Operator::sizeOfRow(Index row) const
{
    double largest = 0;
    if (m_stencil) {
        for (const Stencil::Diagonal& diagonal : m_stencil->diagonals()) {
            largest = std::max(largest, std::abs(diagonal.at(row)));
        }
    } else {
        for (const double value : rowOf(sparse(), row).values) {
            largest = std::max(largest, std::abs(value));
        }
    }
    return largest > 0 ? largest : 1;
}

const Vector& Operator::rowSizes() const
{
    return m_rowSizes.get(
        [this] { return Vector(Vector::NullaryExpr(m_size, [this](Index row) { return sizeOfRow(row); })); });
}

double Operator::typicalEntry() const
{
    return m_typicalEntry.get([this] {
        std::vector<double> sizes;
        for (Index row = 0; row < m_size; row += (m_size / 500) | 1) {
            sizes.push_back(sizeOfRow(row));
        }
        std::ranges::sort(sizes);
        return sizes[sizes.size() / 2];
    });
}

bool Operator::isSymmetric() const
{
    constexpr double tolerance = 1e-12;
    return m_symmetric.get([this] {
        return m_stencil ? m_stencil->isSymmetric(tolerance) : solverscope::isSymmetric(sparse(), tolerance);
    });
}

Vector Operator::diagonal() const
{
    if (!m_stencil) {
        return diagonalOf(sparse());
    }
    const Stencil::Diagonal* centre = m_stencil->diagonalAt({});
    if (centre != nullptr && centre->values.size() == m_size) {
        return centre->values;
    }
    return Vector::Constant(m_size, centre != nullptr ? centre->values[0] : 0);
}

void Operator::requireDiagonal() const
{
    if (!m_kernels || (m_stencil->diagonalAt({})->values.array() == 0).any()) {
        std::ignore = inverseDiagonal();
    } else {
        countFlops(m_size);
    }
}

Vector Operator::inverseDiagonal() const
{
    Vector entries = diagonal();
    for (Index i = 0; i < size(); ++i) {
        if (entries[i] == 0) {
            throw Breakdown(
                {"zero-diagonal",
                 fmt::format("The diagonal entry in {} is zero, so this method meets a zero pivot. "
                             "Use the direct solver, or GMRES without a preconditioner.",
                             describeRow(i)),
                 i + 1});
        }
        entries[i] = 1 / entries[i];
    }
    countFlops(size());
    return entries;
}

StencilRow Operator::stencilAt(const Node& node) const
{
    StencilRow stencil;
    if (m_stencil) {
        m_stencil->rowAt(node, stencil);
        return stencil;
    }
    const SparseRow row = rowOf(sparse(), m_grid->index(node));
    for (std::size_t k = 0; k < row.size(); ++k) {
        stencil.push_back({m_grid->offset(node, m_grid->node(row.columns[k])), row.values[k]});
    }
    return stencil;
}

std::optional<StencilRow> Operator::constantStencil() const
{
    if (!hasScalarGrid()) {
        return std::nullopt;
    }
    const Grid& nodes = *m_grid;
    if (m_kernels && m_stencil->isConstant() && nodes.size(0) > 3 && nodes.size(nodes.dim / 2) > 3 &&
        nodes.size(nodes.dim - 1) > 3) {
        return stencilAt(nodes.centre());
    }
    const std::span<const double> central = rowOf(sparse(), nodes.index(nodes.centre())).values;
    const auto agrees = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); };
    const Node inwards = {1, nodes.dim > 1 ? 1 : 0, nodes.dim > 2 ? 1 : 0};
    Index alike = 0;
    for (Index p = 0; p < size(); ++p) {
        if (const Node node = nodes.node(p);
            nodes.contains(node + inwards) && nodes.contains(node - inwards)) {
            if (!std::ranges::equal(rowOf(sparse(), p).values, central, agrees)) {
                return std::nullopt;
            }
            ++alike;
        }
    }
    return alike > 1 ? std::optional(stencilAt(nodes.centre())) : std::nullopt;
}

std::string Operator::describeRow(Index row) const
{
    const std::string name =
        isComplex() ? fmt::format("complex row {} (row {} of the real form)", row / 2 + 1, row + 1)
                    : fmt::format("row {}", row + 1);
    return m_grid == nullptr ? name
                             : name + ", node " + m_grid->describe(m_grid->node(row / unknownsPerNode()));
}

std::vector<std::string> numberedFields(int count, const std::string& stem)
{
    std::vector<std::string> names;
    for (int k = 1; count > 1 && k <= count; ++k) {
        names.push_back(stem + std::to_string(k));
    }
    return names;
}

Ordering orderNamed(const std::string& name, const Operator& a)
{
    if (name == "red-black") {
        return a.grid() != nullptr ? redBlackOrder(*a.grid(), a.unknownsPerNode()) : colourOrder(a.sparse());
    }
    if (name == "rcm") {
        return reverseCuthillMcKeeOrder(a.sparse());
    }
    return name == "amd" ? minimumDegreeOrder(a.sparse()) : naturalOrder(a.size());
}

} // namespace solverscope
