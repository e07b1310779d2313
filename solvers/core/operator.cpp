#include "solvers/core/operator.h"

#include "solvers/core/errors.h"
#include "solvers/core/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

bool rowsSumToZero(const SparseMatrix& a)
{
    for (Index i = 0; i < a.rows(); ++i) {
        double total = 0;
        double magnitude = 0;
        for (const double value : rowOf(a, i).values) {
            total += value;
            magnitude += std::abs(value);
        }
        if (std::abs(total) > 1e-14 * magnitude) {
            return false;
        }
    }
    return true;
}

} // namespace

Operator::Operator(Stencil stencil)
    : m_grid(stencil.grid()), m_sparse(share(stencil.toSparse())), m_star(stencil.asStar()),
      m_singular(rowsSumToZero(*m_sparse))
{
    if (!stencil.grid().isPeriodic()) {
        m_stencil = std::move(stencil);
    }
}

Operator::Operator(SparsePtr matrix, std::optional<Grid> grid, std::optional<bool> singular)
    : m_grid(std::move(grid)), m_sparse(std::move(matrix)),
      m_singular(singular ? *singular : rowsSumToZero(*m_sparse))
{
}

void Operator::apply(const Vector& x, Vector& y) const
{
    if (!m_stencil) {
        multiply(*m_sparse, x, y);
        return;
    }
    y.setZero(size());
    m_stencil->multiplyAdd(x, y, 1);
    countFlops(2 * nonZeros() - size());
}

void Operator::residual(const Vector& b, const Vector& x, Vector& r) const
{
    if (m_star) {
        r.resize(size());
        weightedResidual(*m_star, 0, 1, b, x, r);
        countFlops(2 * nonZeros());
        return;
    }
    r = b;
    if (!m_stencil) {
        multiplyAdd(*m_sparse, x, r, -1);
        return;
    }
    m_stencil->multiplyAdd(x, r, -1);
    countFlops(2 * nonZeros());
}

bool Operator::isSymmetric() const
{
    std::call_once(m_symmetryChecked, [this] { m_symmetric = solverscope::isSymmetric(*m_sparse, 1e-12); });
    return m_symmetric;
}

Vector Operator::inverseDiagonal() const
{
    const Vector diagonal =
        m_star ? Vector(Vector::Constant(size(), m_star->centre)) : Vector(m_sparse->diagonal());
    for (Index i = 0; i < size(); ++i) {
        if (diagonal[i] == 0) {
            throw Breakdown(
                {"zero-diagonal",
                 fmt::format("The diagonal entry in {} is zero, so this method meets a zero pivot. "
                             "Use the direct solver, or GMRES without a preconditioner.",
                             describeRow(i)),
                 i + 1});
        }
    }
    countFlops(size());
    return diagonal.cwiseInverse();
}

StencilRow Operator::stencilAt(const Node& node) const
{
    const Grid& nodes = *grid();
    const SparseRow row = rowOf(*m_sparse, nodes.index(node));
    StencilRow stencil(row.size());
    for (std::size_t k = 0; k < row.size(); ++k) {
        stencil[k] = {nodes.offset(node, nodes.node(row.columns[k])), row.values[k]};
    }
    return stencil;
}

std::optional<StencilRow> Operator::constantStencil() const
{
    if (!m_grid || m_grid->components > 1) {
        return std::nullopt;
    }
    const Grid& nodes = *m_grid;
    const std::span<const double> central = rowOf(*m_sparse, nodes.index(nodes.centre())).values;
    const auto agrees = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); };
    const Node inwards = {1, nodes.dim > 1 ? 1 : 0, nodes.dim > 2 ? 1 : 0};
    Index alike = 0;
    for (Index p = 0; p < size(); ++p) {
        if (const Node node = nodes.node(p);
            nodes.contains(node + inwards) && nodes.contains(node - inwards)) {
            if (!std::ranges::equal(rowOf(*m_sparse, p).values, central, agrees)) {
                return std::nullopt;
            }
            ++alike;
        }
    }
    return alike > 1 ? std::optional(stencilAt(nodes.centre())) : std::nullopt;
}

std::string Operator::describeRow(Index row) const
{
    if (!m_grid) {
        return fmt::format("row {}", row + 1);
    }
    return fmt::format("row {}, node {}", row + 1, m_grid->describe(m_grid->node(row / m_grid->components)));
}

} // namespace solverscope
