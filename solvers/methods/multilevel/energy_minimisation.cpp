#include "solvers/methods/multilevel/energy_minimisation.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Of a symmetric matrix. Eigenvalues below 10⁻¹⁰ of the largest count as zero.
DenseMatrix gramPseudoInverse(DenseMatrix gram)
{
    prepareLapack();
    const auto n = static_cast<int>(gram.rows());
    Vector values(n);
    LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'U', n, gram.data(), n, values.data());
    const Vector inverted = (values.array() > 1e-10 * values.maxCoeff()).select(values.cwiseInverse(), 0);
    return DenseMatrix(gram * inverted.asDiagonal()).lazyProduct(gram.transpose());
}

/// The matrices with the allowed pattern, each as the vector of its entries.
class ProlongatorSpace {
public:
    explicit ProlongatorSpace(const EnergyProblem& problem)
        : m_problem(&problem), m_size(problem.a.rows() / problem.allowed.rows()),
          m_isFixed(problem.allowed.rows()),
          m_pattern(kronecker(
              problem.allowed,
              DenseMatrix::Ones(m_size, problem.coarseModes.rows() / problem.allowed.cols()).sparseView()))
    {
        for (const int node : problem.fixedNodes) {
            m_isFixed[node] = true;
        }
        for (Index node = 0; node < problem.allowed.rows(); ++node) {
            const DenseMatrix y = coarseModesAt(node);
            m_inverseGrams.push_back(gramPseudoInverse(y.transpose().lazyProduct(y)));
        }
    }

    /// The allowed entries of left · right.
    template <class RowOfRight>
    [[nodiscard]] Vector productOf(const SparseMatrix& left, const RowOfRight& rowOfRight) const
    {
        Vector entries(m_pattern.nonZeros());
        Vector work = Vector::Zero(m_pattern.cols());
        for (Index i = 0, place = 0; i < m_pattern.rows(); ++i) {
            const std::span<const int> own = rowOf(m_pattern, i).columns;
            std::ranges::for_each(own, [&](int j) { work[j] = 0; });
            const SparseRow row = rowOf(left, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                const SparseRow other = rowOfRight(row.columns[k]);
                for (std::size_t m = 0; m < other.size(); ++m) {
                    work[other.columns[m]] += row.values[k] * other.values[m];
                }
                countFlops(2 * std::ssize(other.columns));
            }
            std::ranges::for_each(own, [&](int j) { entries[place++] = work[j]; });
        }
        checkpoint();
        return entries;
    }

    [[nodiscard]] Vector times(const SparseMatrix& left, const Vector& entries) const
    {
        return productOf(left, [&](Index i) {
            const std::span<const int> columns = rowOf(m_pattern, i).columns;
            return SparseRow{columns, {entries.data() + m_pattern.outerIndexPtr()[i], columns.size()}};
        });
    }

    /// The least change that gives U · coarseModes = target, which is zero if that is null. Fixed rows then
    /// become zero too.
    [[nodiscard]] Vector constrained(Vector entries, const DenseMatrix* target = nullptr) const
    {
        for (Index node = 0; node < m_problem->allowed.rows(); ++node) {
            const DenseMatrix y = coarseModesAt(node);
            // Its columns are the rows of the node.
            Eigen::Map<DenseMatrix> rows(entries.data() + m_pattern.outerIndexPtr()[node * m_size], y.rows(),
                                         m_size);
            if (m_isFixed[node]) {
                rows *= target != nullptr ? 1 : 0;
                continue;
            }
            DenseMatrix defect = y.transpose().lazyProduct(rows);
            if (target != nullptr) {
                defect -= target->middleRows(node * m_size, m_size).transpose();
            }
            rows -= y.lazyProduct(DenseMatrix(m_inverseGrams[node].lazyProduct(defect)));
            countFlops(4 * y.size() * m_size);
        }
        return entries;
    }

    [[nodiscard]] SparseMatrix matrixOf(const Vector& entries) const
    {
        SparseMatrix matrix = m_pattern;
        matrix.coeffs() = entries;
        matrix.prune(0.0);
        return matrix;
    }

private:
    [[nodiscard]] DenseMatrix coarseModesAt(Index node) const
    {
        const std::span<const int> columns = rowOf(m_pattern, node * m_size).columns;
        return m_problem->coarseModes(Ordering(columns.begin(), columns.end()), Eigen::indexing::all);
    }

    const EnergyProblem* m_problem;
    Index m_size;
    std::vector<bool> m_isFixed;
    SparseMatrix m_pattern;
    /// (YᵀY)⁺ for each node, where Y stacks the rows of the coarse modes that it may use.
    std::vector<DenseMatrix> m_inverseGrams;
};

} // namespace

SparseMatrix withLeastEnergy(const SparseMatrix& tentative, const EnergyProblem& problem)
{
    const ProlongatorSpace space(problem);
    Vector p = space.productOf(diagonalMatrix(Vector::Ones(tentative.rows())),
                               [&](Index i) { return rowOf(tentative, i); });
    p = space.constrained(std::move(p), &problem.modes);
    Vector residual = -space.times(problem.a, p);
    const double energy = std::abs(p.dot(residual));
    residual = space.constrained(std::move(residual));
    Vector direction = Vector::Zero(p.size());
    double rho = 0;
    constexpr int steps = 4;
    for (int step = 0; step < steps; ++step) {
        const Vector z = space.times(problem.inverseBlocks, residual);
        const double next = residual.dot(z);
        if (!(std::abs(next) > 1e-24 * energy)) {
            break;
        }
        direction = z + (step == 0 ? 0 : next / rho) * direction;
        rho = next;
        const Vector image = space.constrained(space.times(problem.a, direction));
        const double alpha = rho / direction.dot(image);
        if (!std::isfinite(alpha)) {
            break;
        }
        p += alpha * direction;
        residual -= alpha * image;
    }
    return space.matrixOf(p);
}

} // namespace solverscope
