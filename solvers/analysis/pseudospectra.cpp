#include "solvers/analysis/pseudospectra.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace solverscope {
namespace {

using Eigen::VectorXcd;

/// The largest eigenvalue of a Hermitian map and its vector, by the Lanczos process.
std::pair<double, VectorXcd> largestEigenpair(const std::function<VectorXcd(const VectorXcd&)>& apply,
                                              Index size, double tolerance, Index mostSteps)
{
    prepareLapack();
    std::vector<VectorXcd> basis = {randomVector(size, 271'828).normalized().cast<Complex>()};
    Tridiagonal t;
    for (double last = 0;;) {
        VectorXcd w = apply(basis.back());
        t.diagonal.push_back(basis.back().dot(w).real());
        for (std::size_t k = basis.size(); k-- > 0;) {
            w -= basis[k].dot(w) * basis[k];
        }
        const double beta = t.beside.emplace_back(w.norm());
        if (!std::isfinite(beta)) {
            return {std::numeric_limits<double>::infinity(), basis.back()};
        }
        const Vector values = t.eigenOf(t.size(), false).values;
        const double scale = values.cwiseAbs().maxCoeff();
        const double gain = values.maxCoeff() - std::exchange(last, values.maxCoeff());
        if (t.size() == std::min(size, mostSteps) || beta <= 1e-12 * scale ||
            (t.size() > 2 && gain <= tolerance * scale)) {
            const Vector top = t.eigenOf(t.size()).vectors.rightCols(1);
            w.setZero();
            for (Index k = 0; k < top.size(); ++k) {
                w += top[k] * basis[k];
            }
            return {last, w.normalized()};
        }
        basis.emplace_back(w / beta);
    }
}

/// The triangle R of z I − H = Q R, by rotations. A column at a time, each of which meets all earlier ones.
Eigen::MatrixXcd triangleOf(const Hessenberg& m, Complex z)
{
    Eigen::MatrixXcd r(m.h.rows(), m.h.cols());
    std::vector<std::pair<double, Complex>> rotations;
    for (Index j = 0; j < r.cols(); ++j) {
        const auto column = m.h.col(j);
        Complex upper = column[0] - (j == 0 ? z : Complex());
        for (Index i = 0; i < j; ++i) {
            const auto [c, s] = rotations[i];
            const Complex lower = column[i + 1] - (i + 1 == j ? z : Complex());
            // By parts, since the product of two complex numbers looks out for infinities.
            r(i, j) = c * upper + Complex(s.real() * lower.real() - s.imag() * lower.imag(),
                                          s.real() * lower.imag() + s.imag() * lower.real());
            upper = c * lower - Complex(s.real() * upper.real() + s.imag() * upper.imag(),
                                        s.real() * upper.imag() - s.imag() * upper.real());
        }
        const Complex lower = j + 1 < r.rows() ? column[j + 1] : Complex();
        const double length = std::hypot(std::abs(upper), std::abs(lower));
        const Complex phase = std::polar(1.0, std::arg(upper));
        rotations.emplace_back(length > 0 ? std::abs(upper) / length : 1,
                               length > 0 ? phase * std::conj(lower) / length : Complex());
        r(j, j) = phase * length;
    }
    return r;
}

VectorXcd squarePartTimes(const Hessenberg& m, const VectorXcd& x, Complex factor, CBLAS_TRANSPOSE how)
{
    const auto n = static_cast<int>(x.size());
    const Complex zero = 0;
    VectorXcd y = VectorXcd::Zero(n);
    cblas_zgemv(CblasColMajor, how, n, n, &factor, m.h.data(), static_cast<int>(m.h.rows()), x.data(), 1,
                &zero, y.data(), 1);
    return y;
}

} // namespace

double leastSingularValue(const Hessenberg& m, Complex z)
{
    const Eigen::MatrixXcd r = triangleOf(m, z);
    const auto solveBoth = [&](VectorXcd x) {
        for (const CBLAS_TRANSPOSE how : {CblasConjTrans, CblasNoTrans}) {
            cblas_ztrsv(CblasColMajor, CblasUpper, how, CblasNonUnit, static_cast<int>(r.cols()), r.data(),
                        static_cast<int>(r.rows()), x.data(), 1);
        }
        return x;
    };
    return 1 / std::sqrt(largestEigenpair(solveBoth, r.cols(), r.cols() > 300 ? 1e-2 : 1e-4, 40).first);
}

Pseudospectra::Pseudospectra(const Hessenberg& m, double left, double right, double top)
    : m_corner(left, -top), m_size(right - left, 2 * top), m_cells(m.h.cols() > 500 ? 40 : 80),
      m_stride(m_cells / 5),
      m_decades(DenseMatrix::Constant(m_cells + 1, m_cells + 1, std::numeric_limits<double>::quiet_NaN()))
{
}

Complex Pseudospectra::pointAt(Index i, Index j) const
{
    return m_corner +
           Complex(m_size.real() * static_cast<double>(i), m_size.imag() * static_cast<double>(j)) /
               static_cast<double>(m_cells);
}

Pseudospectra Pseudospectra::refined(const Hessenberg& m) const
{
    Pseudospectra finer = *this;
    finer.m_stride /= 2;
    for (Index j = 0; j <= m_cells; j += finer.m_stride) {
        for (Index i = 0; i <= m_cells; i += finer.m_stride) {
            if (double& value = finer.m_decades(i, j); std::isnan(value)) {
                checkpoint();
                // Below this, rounding decides.
                constexpr double least = 1e-16;
                value = m.isReal && 2 * j > m_cells
                            ? finer.m_decades(i, m_cells - j)
                            : std::log10(std::fmax(leastSingularValue(m, pointAt(i, j)), least));
            }
        }
    }
    return finer;
}

double Pseudospectra::decadesAt(Complex z) const
{
    const Index count = m_cells / m_stride;
    const double x = (z - m_corner).real() / m_size.real() * static_cast<double>(count);
    const double y = (z - m_corner).imag() / m_size.imag() * static_cast<double>(count);
    if (std::isnan(x + y) || std::min(x, y) < 0 || std::max(x, y) > static_cast<double>(count)) {
        return std::numeric_limits<double>::quiet_NaN();
    }
    const Index i = std::min(static_cast<Index>(x), count - 1);
    const Index j = std::min(static_cast<Index>(y), count - 1);
    const auto alongX = [&](Index row) {
        return std::lerp(m_decades(i * m_stride, row * m_stride),
                         m_decades((i + 1) * m_stride, row * m_stride), x - static_cast<double>(i));
    };
    return std::lerp(alongX(j), alongX(j + 1), y - static_cast<double>(j));
}

double Pseudospectra::leastDecades() const
{
    return m_decades.minCoeff<Eigen::PropagateNumbers>();
}

std::vector<std::pair<Complex, double>> Pseudospectra::points() const
{
    std::vector<std::pair<Complex, double>> known;
    for (Index j = 0; j <= m_cells; j += m_stride) {
        for (Index i = 0; i <= m_cells; i += m_stride) {
            known.emplace_back(pointAt(i, j), std::pow(10.0, m_decades(i, j)));
        }
    }
    return known;
}

std::vector<Complex> fieldOfValues(const Hessenberg& m)
{
    const int directions = m.h.cols() > 300 ? 48 : 120;
    std::vector<Complex> boundary;
    for (int k = 0; k < directions; ++k) {
        checkpoint();
        if (m.isReal && 2 * k > directions) {
            boundary.push_back(std::conj(boundary[directions - k]));
            continue;
        }
        // The farthest point in direction φ comes from the top eigenvector of the Hermitian part of e^(−iφ)
        // M.
        const Complex turn = std::polar(0.5, -2 * std::numbers::pi * k / directions);
        const auto hermitianPart = [&](const VectorXcd& x) {
            return VectorXcd(squarePartTimes(m, x, turn, CblasNoTrans) +
                             squarePartTimes(m, x, std::conj(turn), CblasConjTrans));
        };
        const VectorXcd x =
            largestEigenpair(hermitianPart, m.h.cols(), m.h.cols() > 300 ? 1e-5 : 1e-9, 80).second;
        boundary.push_back(x.dot(squarePartTimes(m, x, 1, CblasNoTrans)));
    }
    return boundary;
}

} // namespace solverscope
