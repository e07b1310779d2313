#include "solvers/problems/splines/patch_integrals.h"

#include "solvers/linalg/quadrature.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"

#include <Eigen/LU>

namespace solverscope {

QuadratureLine::QuadratureLine(const Patch& patch, int direction, const SplineBasis& basis, int elements,
                               int pointsInElement)
{
    const std::vector<QuadraturePoint> rule = gaussRule(pointsInElement);
    for (int element = 0; element < elements; ++element) {
        for (const QuadraturePoint& point : rule) {
            const double t = (element + point.position) / elements;
            weights.push_back(point.weight / elements);
            geometry.push_back(patch.basisAt(direction, t));
            functions.push_back(basis.at(t));
        }
    }
}

struct PatchIntegrals::Lines {
    const Patch* patch;
    const Integrand* integrand;
    std::array<QuadratureLine, 2> test;
    std::array<QuadratureLine, 2> trial;
};

PatchIntegrals::PatchIntegrals(const SplineSpace& test, const SplineSpace& trial, int patch,
                               const Integrand& integrand)
{
    for (int d = 0; d < 2; ++d) {
        m_testSize.at(d) = test.bases().at(d).size();
        m_trialSize.at(d) = trial.bases().at(d).size();
        m_reach.at(d) = test.bases().at(d).degree;
        m_widths.at(d) = m_reach.at(d) + trial.bases().at(d).degree + 1;
    }
    m_values.setZero(bandSize() * m_testSize[1] * m_widths[1]);
    m_load.setZero(test.functionsOfPatch());

    const Patch& map = test.geometry().patches[patch];
    const auto lineOf = [&](const SplineSpace& space, int d) {
        return QuadratureLine(map, d, space.bases().at(d), test.elements(), m_reach.at(d) + 1);
    };
    const Lines lines{
        &map, &integrand, {lineOf(test, 0), lineOf(test, 1)}, {lineOf(trial, 0), lineOf(trial, 1)}};

    // Strips of elements with another strip between them write to different rows. Taking the even strips
    // and then the odd ones needs no locks, and adds in the same order with any number of threads.
    const auto linesInStrip = static_cast<std::size_t>(m_reach[1]) * (m_reach[1] + 1);
    const auto strips = static_cast<Index>((lines.test[1].weights.size() + linesInStrip - 1) / linesInStrip);
    constexpr Index batch = 16;
    for (Index first = 0; first < strips; first += batch) {
        checkpoint((patch + static_cast<double>(first) / static_cast<double>(strips)) /
                   static_cast<double>(test.geometry().patches.size()));
        for (const Index parity : {0, 1}) {
            parallelFor(
                (std::min(batch, strips - first) + 1 - parity) / 2, 8 * m_values.size(), [&](Index k) {
                    Eigen::Matrix<double, Eigen::Dynamic, 4> bands(bandSize(), 4);
                    const std::size_t begin = static_cast<std::size_t>(first + 2 * k + parity) * linesInStrip;
                    for (std::size_t line = begin;
                         line < std::min(begin + linesInStrip, lines.test[1].weights.size()); ++line) {
                        addLine(lines, line, bands);
                    }
                });
        }
    }
}

/// Column 2a + b of `bands` collects what goes with the a-th derivative by η of the test function and the
/// b-th of the trial function.
void PatchIntegrals::addLine(const Lines& lines, std::size_t line,
                             Eigen::Matrix<double, Eigen::Dynamic, 4>& bands)
{
    const Integrand& integrand = *lines.integrand;
    const SplineBasis::Values& testEta = lines.test[1].functions[line];
    const SplineBasis::Values& trialEta = lines.trial[1].functions[line];
    bands.setZero();
    for (std::size_t point = 0; point < lines.test[0].weights.size(); ++point) {
        const auto [position, jacobian] =
            lines.patch->map(lines.test[0].geometry[point], lines.test[1].geometry[line]);
        const double weight =
            lines.test[0].weights[point] * lines.test[1].weights[line] * std::abs(jacobian.determinant());
        const Eigen::Matrix2d inverse = jacobian.inverse();
        const Eigen::Matrix2d d = weight * inverse * integrand.diffusion * inverse.transpose();
        const Eigen::Vector2d v = weight * inverse * integrand.velocity;
        const double source = integrand.source ? weight * integrand.source(position) : 0;

        const SplineBasis::Values& w = lines.test[0].functions[point];
        const SplineBasis::Values& u = lines.trial[0].functions[point];
        for (int a = 0; a <= m_reach[0]; ++a) {
            const Index row = Index{w.first + a} * m_widths[0] + m_reach[0] - a;
            for (int b = 0; b < m_widths[0] - m_reach[0]; ++b) {
                bands(row + b, 0) += (d(0, 0) * w.slopes[a] + v[0] * w.values[a]) * u.slopes[b] +
                                     weight * integrand.reaction * w.values[a] * u.values[b];
                bands(row + b, 1) += (d(0, 1) * w.slopes[a] + v[1] * w.values[a]) * u.values[b];
                bands(row + b, 2) += d(1, 0) * w.values[a] * u.slopes[b];
                bands(row + b, 3) += d(1, 1) * w.values[a] * u.values[b];
            }
            for (int c = 0; c <= m_reach[1]; ++c) {
                m_load[w.first + a + m_testSize[0] * (testEta.first + c)] +=
                    source * w.values[a] * testEta.values[c];
            }
        }
    }
    for (int a = 0; a <= m_reach[1]; ++a) {
        for (int b = 0; b < m_widths[1] - m_reach[1]; ++b) {
            m_values.segment(offsetOf(testEta.first + a, trialEta.first + b), bandSize()) +=
                (testEta.values[a] * trialEta.values[b]) * bands.col(0) +
                (testEta.values[a] * trialEta.slopes[b]) * bands.col(1) +
                (testEta.slopes[a] * trialEta.values[b]) * bands.col(2) +
                (testEta.slopes[a] * trialEta.slopes[b]) * bands.col(3);
        }
    }
}

} // namespace solverscope
