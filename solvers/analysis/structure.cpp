#include "solvers/analysis/structure.h"

#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/text.h"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <numbers>

namespace solverscope {
namespace {

Anisotropy anisotropyOf(const StencilRow& row, int dim)
{
    // For −∇·(D ∇u), the sum of −a_o o oᵀ over the offsets o is 2 D.
    DenseMatrix moments = DenseMatrix::Zero(dim, dim);
    double sum = 0;
    double size = 0;
    for (const auto& [offset, value] : row) {
        const Vector o = Eigen::VectorXi::Map(offset.data(), dim).cast<double>();
        moments -= value * o * o.transpose();
        sum += value;
        size += std::abs(value);
    }
    const Eigen::SelfAdjointEigenSolver<DenseMatrix> tensor(moments.trace() < 0 ? -moments : moments);
    const Vector strong = tensor.eigenvectors().col(dim - 1);
    const double largest = tensor.eigenvalues()[dim - 1];
    // Diffusion nearly annihilates the constants, and its D is semi-definite.
    const bool isDiffusion =
        largest > 0 && tensor.eigenvalues()[0] > -1e-12 * largest && std::abs(sum) < 0.1 * size;
    Anisotropy anisotropy{
        isDiffusion ? largest / std::max(tensor.eigenvalues()[0], 1e-16 * largest) : 1,
        std::fmod(std::round(std::atan2(strong[1], strong[0]) * 180 / std::numbers::pi) + 360, 180)};
    strong.cwiseAbs().maxCoeff(&anisotropy.axis);
    return anisotropy;
}

} // namespace

Anisotropy anisotropyOf(const Operator& a)
{
    const Grid* grid = a.grid();
    if (!a.hasScalarGrid() || grid->dim == 1) {
        return {};
    }
    std::vector<Anisotropy> sample;
    for (Index p = 0; p < a.size(); p += (a.size() / 500) | 1) {
        const Node node = grid->node(p);
        const Node step = {1, 1, grid->dim - 2};
        if (grid->contains(node - step) && grid->contains(node + step)) {
            sample.push_back(anisotropyOf(a.stencilAt(node), grid->dim));
        }
    }
    std::ranges::sort(sample, {}, &Anisotropy::ratio);
    Anisotropy median = sample.empty() ? Anisotropy() : sample[sample.size() / 2];
    median.turns =
        20 * std::ranges::count_if(sample,
                                   [&](const Anisotropy& one) {
                                       return one.ratio >= 5 && one.axis != median.axis &&
                                              std::abs(std::remainder(one.angle - median.angle, 180)) > 20;
                                   }) >
        std::ssize(sample);
    return median;
}

double skewShareOf(const SparseMatrix& a)
{
    const SparseMatrix mirror = transposed(a);
    const double skew = sum(a, mirror, -1).coeffs().abs().sum();
    const double even = sum(a, mirror).coeffs().abs().sum() - 2 * Vector(a.diagonal()).lpNorm<1>();
    return skew == 0 ? 0 : skew / std::max(even, 1e-16 * skew);
}

Eigen::ArrayXd relativeRowSumsOf(const SparseMatrix& a)
{
    const Vector ones = Vector::Ones(a.rows());
    return (a * ones)
        .cwiseProduct(diagonalOf(a).cwiseSign())
        .cwiseQuotient((a.cwiseAbs() * ones).cwiseMax(1e-300));
}

bool isChainDominant(const SparseMatrix& a, const Ordering& anchors)
{
    const Vector diagonal = diagonalOf(a).cwiseAbs();
    const Vector margins = 2 * diagonal - a.cwiseAbs() * Vector::Ones(a.cols());
    if ((margins.array() < -1e-14 * diagonal.array()).any()) {
        return false;
    }
    std::vector<char> isReached(a.rows(), 0);
    Ordering reached;
    for (int i = 0; i < a.rows(); ++i) {
        if (margins[i] > 1e-9 * diagonal[i] || std::ranges::binary_search(anchors, i)) {
            isReached[i] = 1;
            reached.push_back(i);
        }
    }
    const SparseMatrix mirror = transposed(a);
    for (std::size_t next = 0; next < reached.size(); ++next) {
        const SparseRow column = rowOf(mirror, reached[next]);
        for (std::size_t k = 0; k < column.size(); ++k) {
            // A link that is lost in the rounding of its row's sum holds nothing.
            if (const int i = column.columns[k];
                isReached[i] == 0 && std::abs(column.values[k]) > 1e-15 * diagonal[i]) {
                isReached[i] = 1;
                reached.push_back(i);
            }
        }
    }
    return std::ssize(reached) == a.rows();
}

Ordering emptyRowsOf(const SparseMatrix& a)
{
    const Vector sizes = a.cwiseAbs() * Vector::Ones(a.cols());
    Ordering rows = naturalOrder(a.rows());
    std::erase_if(rows, [&](int i) { return sizes[i] != 0; });
    return rows;
}

Index emptyLinesOf(const SparseMatrix& a)
{
    return std::max(std::ssize(emptyRowsOf(a)), std::ssize(emptyRowsOf(transposed(a))));
}

std::string describeEmptyLines(const Operator& a)
{
    const Ordering rows = emptyRowsOf(a.sparse());
    const Ordering lines = rows.empty() ? emptyRowsOf(transposed(a.sparse())) : rows;
    if (lines.empty()) {
        return {};
    }
    const std::string first = (rows.empty() ? "the column of " : "") + a.describeRow(lines.front());
    const Index others = (std::ssize(lines) - 1) / (a.isComplex() ? 2 : 1);
    return others == 0 ? first + " is empty" : first + " and " + formatCount(others, "other") + " are empty";
}

std::pair<double, double> rangeOfRowSizes(const SparseMatrix& a)
{
    const Vector largest = largestInRows(a);
    const Vector sums = a.cwiseAbs() * Vector::Ones(a.cols());
    return {(sums.array() > 0).select(largest, INFINITY).minCoeff(),
            (sums.array() > 0).select(largest, 0).maxCoeff()};
}

Jump largestJumpOf(const SparseMatrix& a)
{
    const Vector diagonal = a.diagonal().cwiseAbs();
    Jump jump;
    for (Index i = 0; i < a.rows(); ++i) {
        for (const int j : rowOf(a, i).columns) {
            if (diagonal[j] > 0 && diagonal[i] > jump.ratio * diagonal[j]) {
                jump = {diagonal[i] / diagonal[j], i};
            }
        }
    }
    return jump;
}

double scaleSpreadOf(const SparseMatrix& a)
{
    const auto [leastRow, greatestRow] = rangeOfRowSizes(a);
    const auto [leastColumn, greatestColumn] = rangeOfRowSizes(transposed(a));
    return std::max({1.0, greatestRow / leastRow, greatestColumn / leastColumn});
}

} // namespace solverscope
