#include "solvers/analysis/mode.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/self_adjoint.h"
#include "solvers/analysis/similarity.h"
#include "solvers/linalg/lapack.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

/// A few steps of inverse iteration; empty unless they find an eigenvalue at the shift.
std::optional<Mode> inverseIteration(const DenseMatrix& e, Complex shift)
{
    prepareLapack();
    const auto n = static_cast<lapack_int>(e.rows());
    Eigen::MatrixXcd shifted = e.cast<Complex>();
    shifted.diagonal().array() -= shift + 1e-13 * std::max(1.0, std::abs(shift)); // Never exactly singular.
    std::vector<lapack_int> pivots(n);
    LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, shifted.data(), n, pivots.data());
    checkpoint();
    Eigen::VectorXcd v = randomVector(n, 1).cast<Complex>();
    std::optional<Mode> best;
    double leastDefect = 1e-9 * std::max(1.0, std::abs(shift));
    // For a nearly defective eigenvalue the first step is the best, so each one is judged.
    for (int step = 0; step < 3; ++step) {
        LAPACKE_zgetrs(LAPACK_COL_MAJOR, 'N', n, 1, shifted.data(), n, pivots.data(), v.data(), n);
        v.stableNormalize();
        Eigen::VectorXcd image(n);
        image.real() = e * Vector(v.real());
        image.imag() = e * Vector(v.imag());
        const Complex quotient = v.dot(image);
        if (const double defect = (image - quotient * v).norm(); defect < leastDefect) {
            leastDefect = defect;
            best = Mode{quotient, v};
        }
    }
    return best;
}

std::optional<Mode> denseModeNear(const Method& method, const Vector& scales, Complex target)
{
    const DenseMatrix e = iterationMatrix(method, scales);
    if (std::optional<Mode> mode = inverseIteration(e, target)) {
        return mode;
    }
    const std::vector<Complex> values = eigenvaluesOf(e);
    return values.empty() ? std::nullopt
                          : inverseIteration(e, std::ranges::min(values, {}, [&](Complex value) {
                                                 return std::abs(value - target);
                                             }));
}

DenseMatrix productOf(const DenseMatrix& a, const DenseMatrix& b)
{
    checkpoint();
    prepareLapack();
    const auto n = static_cast<int>(a.rows());
    DenseMatrix c(n, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a.data(), n, b.data(), n, 0, c.data(),
                n);
    return (c.array().abs() < 1e-150).select(0, c); // Subnormal numbers would make the next product crawl.
}

/// By the power method on MᵀM, to about four digits.
double euclideanNormOf(const DenseMatrix& m)
{
    Vector v = randomVector(m.cols(), 1).normalized();
    double norm = 0;
    for (int step = 0; step < 300; ++step) {
        checkpoint();
        const Vector image = m * v;
        const double before = std::exchange(norm, image.norm());
        if (!(norm - before > 1e-5 * norm)) {
            break;
        }
        v = (m.transpose() * image).normalized();
    }
    return norm;
}

} // namespace

Mode modeNear(const Method& method, Complex target)
{
    if (!method.isLinear()) {
        throw InputError("start",
                         "this method is nonlinear, so it has no eigenvectors; choose another start");
    }
    // Of a far from normal matrix, almost any number near the spectrum passes for an eigenvalue, so the true
    // ones are found first.
    Vector scales;
    const Complex asked = target;
    if (similarityFor(method).isWide()) {
        const Eigenvalues known = eigenvaluesOf(method);
        std::vector<Complex> values = known.values;
        values.insert(values.end(), known.nullSpace.begin(), known.nullSpace.end());
        scales = known.scales;
        target = values.empty()
                     ? target
                     : std::ranges::min(values, {}, [&](Complex value) { return std::abs(value - target); });
    }
    std::optional<Mode> mode = method.matrix().size() <= largestDenseSpectrum
                                   ? denseModeNear(method, scales, target)
                                   : outerModeNear(method, scales, target);
    // All eigenvalues of a self-adjoint iteration are shown, so an inner one may be meant.
    if (const bool isOther = !mode || std::abs(mode->eigenvalue - asked) > 1e-6;
        isOther && method.matrix().size() > largestDenseSpectrum && mayHaveAllEigenvalues(method) &&
        hasSymmetricFactors(method)) {
        const std::optional<Mode> inner = inverseIteration(iterationMatrix(method, scales), asked);
        mode = inner ? inner : mode;
    }
    if (!mode) {
        throw InputError(
            "start",
            "no eigenvector could be computed near that eigenvalue; choose another one, or a smaller grid");
    }
    if (scales.size() > 0) {
        mode->vector.array() *= (scales / scales.maxCoeff()).array();
    }
    Index largest = 0;
    mode->vector.cwiseAbs().maxCoeff(&largest);
    mode->vector /= Complex(mode->vector[largest]);
    if (target.imag() == 0 && std::abs(mode->eigenvalue.imag()) < 1e-12) {
        mode->eigenvalue.imag(0);
    }
    return *mode;
}

SlowestError slowestErrorOf(const Method& method, int mostSteps)
{
    const Index n = method.matrix().size();
    // The rate creeps up to the radius as 1/steps where the eigenvalues crowd, and small problems can afford
    // to wait.
    const int affordable = n <= 20'000 ? 150 : 30;
    const int steps = std::min(mostSteps, method.matrix().nonZeros() <= 25'000 ? mostSteps : affordable);
    const Vector zero = Vector::Zero(n);
    SlowestError slowest{randomVector(n, 1).normalized(), 0};
    double logarithms = 0;
    for (int step = 0; step < steps; ++step) {
        checkpoint();
        Vector next = slowest.error;
        method.step(zero, next);
        method.matrix().nullSpace().right.removeFrom(next);
        const double factor = safeNorm(next);
        if (!std::isfinite(factor) || factor < 1e-12) {
            return {slowest.error, std::isfinite(factor) ? 0 : INFINITY};
        }
        slowest.error = next / factor;
        logarithms += step >= steps - steps / 3 ? std::log(factor) : 0;
    }
    slowest.rate = std::exp(3 * logarithms / steps);
    return slowest;
}

std::vector<std::pair<int, double>> normsOfPowers(const Method& method)
{
    DenseMatrix power = iterationMatrix(method);
    for (Index j = 0; j < power.cols(); ++j) {
        Vector column = power.col(j);
        method.matrix().nullSpace().right.removeFrom(column);
        power.col(j) = column;
    }
    std::vector<std::pair<int, double>> norms = {{1, euclideanNormOf(power)}};
    for (int k = 1; k < 256 && norms.back().second > 1e-10 && norms.back().second < 1e20; k *= 2) {
        const DenseMatrix square = productOf(power, power);
        norms.emplace_back(2 * k, euclideanNormOf(square));
        if (k < 128) {
            norms.emplace_back(3 * k, euclideanNormOf(productOf(square, power)));
        }
        power = square;
    }
    return norms;
}

} // namespace solverscope
