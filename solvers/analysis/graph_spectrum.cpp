#include "solvers/analysis/graph_spectrum.h"

#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <cmath>

namespace solverscope {

Vector GraphSpectrum::amplitudes() const
{
    // The nodes are at most π / 60 apart.
    constexpr double width = 0.045;
    const Eigen::ArrayXd centres =
        Eigen::ArrayXd::LinSpaced(bins, frequencyOfBin(0), frequencyOfBin(bins - 1));
    Vector energies = Vector::Zero(bins);
    for (Index k = 0; k < frequencies.size(); ++k) {
        Vector bell = Vector::Zero(bins);
        for (const double image : {frequencies[k], -frequencies[k], 4 - frequencies[k]}) {
            bell.array() += (-0.5 * ((centres - image) / width).square()).exp();
        }
        energies += shares[k] / bell.sum() * bell;
    }
    return norm * energies.cwiseSqrt();
}

GraphSpectrum graphSpectrumOf(const SparseMatrix& weights, const Vector& field)
{
    const Vector roots = (weights * Vector::Ones(weights.cols())).cwiseSqrt();
    const Vector inverses = (roots.array() > 0).select(roots.cwiseInverse(), 0);
    Vector v = roots.cwiseProduct(field);
    GraphSpectrum spectrum{.norm = safeNorm(v), .leftOut = (roots.array() == 0).count()};
    if (!std::isnormal(spectrum.norm)) {
        return spectrum;
    }
    v /= spectrum.norm;
    Vector earlier = Vector::Zero(v.size());
    Vector scaled(v.size());
    Vector image(v.size());
    Tridiagonal t;
    for (double beta = 0; t.size() < 60 && (t.size() == 0 || beta > 1e-13);) {
        checkpoint();
        scaled = inverses.cwiseProduct(v);
        multiply(weights, scaled, image);
        earlier = v - inverses.cwiseProduct(image) - beta * earlier;
        earlier -= t.diagonal.emplace_back(earlier.dot(v)) * v;
        beta = t.beside.emplace_back(earlier.norm());
        v.swap(earlier);
        v /= beta;
    }
    const SymmetricEigen rule = t.eigenOf(t.size());
    spectrum.frequencies = rule.values.cwiseMax(0).cwiseMin(2);
    spectrum.shares = rule.vectors.row(0).cwiseAbs2();
    return spectrum;
}

} // namespace solverscope
