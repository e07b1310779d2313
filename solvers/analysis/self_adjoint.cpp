#include "solvers/analysis/self_adjoint.h"

#include "solvers/linalg/lapack.h"
#include "solvers/platform/monitor.h"

#include <array>
#include <limits>

namespace solverscope {
namespace {

/// sign · A = C Cᵀ, where row `order[i]` of C is row i of `lower` over that of `scales`.
struct SquareRoot {
    /// Its first `rank` columns count, and are zero above the diagonal.
    DenseMatrix lower;
    Ordering order;
    Vector scales;
    double sign;
    int rank;
};

/// By Cholesky's method with pivoting, after scaling to a unit diagonal.
std::optional<SquareRoot> squareRootOf(const Operator& a)
{
    const Vector diagonal = diagonalOf(a.sparse());
    const double sign = diagonal[0] < 0 ? -1 : 1;
    if (!((sign * diagonal).minCoeff() > 0)) {
        return std::nullopt;
    }
    const auto n = static_cast<lapack_int>(a.size());
    const Vector scales = (sign * diagonal).cwiseSqrt().cwiseInverse();
    const SparseMatrix scaled = (sign * scales).asDiagonal() * a.sparse() * scales.asDiagonal();
    SquareRoot root{scaled, Ordering(n), scales, sign, 0};
    prepareLapack();
    constexpr double leastPivot = 1e-11;
    if (LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', n, root.lower.data(), n, root.order.data(), &root.rank,
                       leastPivot) < 0 ||
        root.rank != n - a.nullSpace().right.dimension() || root.rank == 0) {
        return std::nullopt;
    }
    std::ranges::for_each(root.order, [](int& row) { --row; });
    root.lower.triangularView<Eigen::StrictlyUpper>().setZero();
    // The factorisation also ends at a negative pivot, and has then left something out.
    const Vector probe = randomVector(n, 77);
    const auto c = root.lower.leftCols(root.rank);
    const Vector defect =
        Vector(scaled * probe)(root.order) - c * (c.transpose() * Vector(probe(root.order)));
    return defect.norm() <= leastPivot * probe.norm() ? std::optional(std::move(root)) : std::nullopt;
}

/// ±Cᵀ B C
DenseMatrix congruentOf(const Method& method, const SquareRoot& root)
{
    const auto n = static_cast<int>(root.lower.rows());
    DenseMatrix product(n, root.rank);
    Vector column(n);
    Vector image(n);
    for (int j = 0; j < root.rank; ++j) {
        checkpoint(0.3 * j / root.rank);
        column(root.order) = root.lower.col(j);
        column.array() /= root.scales.array();
        method.apply(column, image);
        image.array() /= root.scales.array();
        product.col(j) = image(root.order);
    }
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, root.rank, root.rank,
                root.sign, root.lower.data(), n, product.data(), n);
    if (root.rank == n) {
        return product;
    }
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, root.rank, root.rank, n - root.rank, root.sign,
                root.lower.data() + root.rank, n, product.data() + root.rank, n, 1, product.data(), n);
    return product.topRows(root.rank);
}

} // namespace

bool hasSymmetricFactors(const Method& method)
{
    if (!method.matrix().isSymmetric()) {
        return false;
    }
    std::array probes = {randomVector(method.matrix().size(), 3001),
                         randomVector(method.matrix().size(), 60'013)};
    std::array images = probes;
    for (int k = 0; k < 2; ++k) {
        method.matrix().nullSpace().right.removeFrom(probes.at(k));
        method.apply(probes.at(k), images.at(k));
    }
    return std::abs(probes[0].dot(images[1]) - probes[1].dot(images[0])) <=
           1e-9 * (safeNorm(images[0]) + safeNorm(images[1]));
}

std::vector<ComputedEigenvalue> selfAdjointEigenvalues(const Method& method)
{
    std::optional<SquareRoot> root =
        hasSymmetricFactors(method) ? squareRootOf(method.matrix()) : std::nullopt;
    if (!root) {
        return {};
    }
    DenseMatrix s = congruentOf(method, *root);
    root.reset();
    const auto n = static_cast<lapack_int>(s.rows());
    // By Bauer and Fike's theorem, no eigenvalue is further from those of the lower half than this.
    const double asymmetry = (s - s.transpose()).norm();
    checkpoint(0.5);
    Vector values(n);
    constexpr lapack_int beyondCache = 1500;
    if (!std::isfinite(asymmetry) || (n < beyondCache ? LAPACKE_dsyev : LAPACKE_dsyev_2stage)(
                                         LAPACK_COL_MAJOR, 'N', 'L', n, s.data(), n, values.data()) != 0) {
        return {};
    }
    const double error = asymmetry + std::numeric_limits<double>::epsilon() * std::max(1.0, safeNorm(values));
    std::vector<ComputedEigenvalue> all(n);
    std::ranges::transform(values, all.begin(),
                           [&](double value) { return ComputedEigenvalue{1 - value, error}; });
    return all;
}

} // namespace solverscope
