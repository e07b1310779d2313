#include "solvers/analysis/self_adjoint.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/ordering.h"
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

constexpr double leastPivot = 1e-11;

/// Only a singular matrix is pivoted, which takes longer and destroys its band.
bool factoriseForRoot(SquareRoot& root, Index band, bool isSingular)
{
    prepareLapack();
    const auto n = static_cast<lapack_int>(root.lower.rows());
    if (!isSingular) {
        root.order = naturalOrder(n);
        root.rank = n;
        // With columns that are one longer, the dense matrix is in LAPACK's band storage.
        return LAPACKE_dpbtrf(LAPACK_COL_MAJOR, 'L', n, static_cast<lapack_int>(band), root.lower.data(),
                              n + 1) == 0 &&
               root.lower.diagonal().cwiseAbs2().minCoeff() > leastPivot;
    }
    const lapack_int failure = LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', n, root.lower.data(), n,
                                              root.order.data(), &root.rank, leastPivot);
    std::ranges::for_each(root.order, [](int& row) { --row; });
    return failure >= 0;
}

/// By Cholesky's method, after scaling to a unit diagonal.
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
    const Index nullity = a.nullSpace().right.dimension();
    if (!factoriseForRoot(root, bandwidth(scaled), nullity > 0) || root.rank != n - nullity ||
        root.rank == 0) {
        return std::nullopt;
    }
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
    // Cᵀ times that, in place and by panels of C, each of which ends where its band does.
    constexpr int panelWidth = 48;
    DenseMatrix rows(panelWidth, root.rank);
    for (int first = 0; first < root.rank; first += panelWidth) {
        const int width = std::min(panelWidth, root.rank - first);
        int end = n;
        while (root.lower.block(end - 1, first, 1, width).isZero(0)) {
            --end;
        }
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, width, root.rank, end - first, root.sign,
                    root.lower.col(first).data() + first, n, product.data() + first, n, 0, rows.data(),
                    panelWidth);
        product.middleRows(first, width) = rows.topRows(width);
    }
    product.conservativeResize(root.rank, Eigen::NoChange);
    return product;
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
