#include "solvers/analysis/hessenberg.h"

#include "solvers/analysis/iteration_matrix.h"
#include "solvers/analysis/similarity.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/real_form.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

#include <algorithm>

namespace solverscope {
namespace {

Hessenberg completeHessenberg(DenseMatrix matrix, bool isComplex)
{
    prepareLapack();
    const std::optional<Eigen::MatrixXcd> own = isComplex ? complexFormOf(matrix) : std::nullopt;
    const auto n = static_cast<lapack_int>(own ? own->rows() : matrix.rows());
    Hessenberg form{own.value_or(Eigen::MatrixXcd()), !own};
    if (own) {
        LAPACKE_zgehrd(LAPACK_COL_MAJOR, n, 1, n, form.h.data(), n, Eigen::VectorXcd(n).data());
    } else {
        LAPACKE_dgehrd(LAPACK_COL_MAJOR, n, 1, n, matrix.data(), n, Vector(n).data());
        form.h = matrix.cast<Complex>();
    }
    for (Index j = 0; j + 2 < n; ++j) {
        form.h.col(j).tail(n - j - 2).setZero();
    }
    return form;
}

} // namespace

Vector randomSigns(Index size, std::uint32_t seed)
{
    return randomVector(size, 7919 * seed).unaryExpr([](double x) { return x < 0 ? -1.0 : 1.0; });
}

Hessenberg arnoldiOf(const std::function<void(Vector&)>& apply, const Vector& start, bool isComplex)
{
    const Index most = std::clamp<Index>(8'000'000 / start.size(), 20, 80);
    requireMemory(sizeof(double) * static_cast<double>(most * start.size()), "", "the Arnoldi basis");
    Eigen::MatrixXcd h = Eigen::MatrixXcd::Zero(most + 1, most);
    std::vector<Vector> basis = {start.normalized()};
    for (Index k = 0; k < most; ++k) {
        checkpoint();
        Vector w = basis.back();
        apply(w);
        const double before = safeNorm(w);
        for (Index pass = 0; pass < 2 * (k + 1); ++pass) {
            const Vector& v = basis[pass % (k + 1)];
            const Complex part = isComplex ? asComplex(v).dot(asComplex(w)) : v.dot(w);
            h(pass % (k + 1), k) += part;
            if (isComplex) {
                asComplex(w) -= part * asComplex(v);
            } else {
                w -= part.real() * v;
            }
        }
        h(k + 1, k) = safeNorm(w);
        if (!(h(k + 1, k).real() > 1e-13 * before)) {
            return {h.topLeftCorner(k + 2, k + 1), !isComplex};
        }
        basis.emplace_back(w / h(k + 1, k).real());
    }
    return {h, !isComplex};
}

Hessenberg hessenbergOf(const Method& method, std::uint32_t seed)
{
    const Index n = method.matrix().size();
    const Subspace& nullSpace = method.matrix().nullSpace().right;
    const bool isComplex = formOfSpectrum(method) == Eigenvalues::Form::Unfolded;
    const Vector zero = Vector::Zero(n);
    const auto step = [&](Vector& x) { stepInScales(method, {}, zero, x, true); };
    if (n > largestDenseSpectrum) {
        Vector start = randomSigns(n, seed);
        nullSpace.removeFrom(start);
        return arnoldiOf(step, start, isComplex);
    }
    DenseMatrix e(n, n);
    for (Index j = 0; j < n; ++j) {
        checkpoint();
        Vector column = Vector::Unit(n, j);
        step(column);
        e.col(j) = column;
    }
    return completeHessenberg(std::move(e), isComplex);
}

} // namespace solverscope
