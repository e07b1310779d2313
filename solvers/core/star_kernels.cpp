#include "solvers/core/star_kernels.h"

#include "solvers/core/parallel.h"
#include "solvers/core/scratch.h"

#include <algorithm>

namespace solverscope {
namespace {

/// y = weight · b + (the star `factors`) x, a grid line at a time.
class LineUpdate {
public:
    LineUpdate(const Star& a, double keep, double weight, const Vector& b, const Vector& x, Vector& y)
        : m_factors{a.size, keep - weight * a.centre}, m_weight(weight), m_b(b.data()), m_x(x.data()),
          m_y(y.data()), m_zeros(a.size[0])
    {
        m_zeros.setZero();
        for (int d = 0; d < 3; ++d) {
            m_factors.before[d] = -weight * a.before[d];
            m_factors.after[d] = -weight * a.after[d];
        }
    }

    /// Every node, or with a `Stride` of 2 those of one colour.
    template <int Stride>
    void apply(Index line, int colour = 0) const
    {
        const auto [nx, ny, nz] = m_factors.size;
        const Index j = line % ny;
        const Index k = line / ny;
        const double* x = m_x + line * nx;
        const auto lineAt = [&](bool exists, Index lines) {
            return exists ? x + lines * nx : m_zeros.data();
        };
        const double* south = lineAt(j > 0, -1);
        const double* north = lineAt(j + 1 < ny, 1);
        const double* below = lineAt(k > 0, -ny);
        const double* above = lineAt(k + 1 < nz, ny);
        const double* b = m_b + line * nx;
        double* y = m_y + line * nx;
        const auto valueAt = [=, f = m_factors, weight = m_weight](Index i, double west, double east) {
            return (weight * b[i] + f.centre * x[i]) + (f.before[0] * west + f.after[0] * east) +
                   ((f.before[1] * south[i] + f.after[1] * north[i]) +
                    (f.before[2] * below[i] + f.after[2] * above[i]));
        };
        const Index first = (colour + j + k) % Stride;
        const Index last = nx - 1;
        if (first == 0) {
            y[0] = valueAt(0, 0, last > 0 ? x[1] : 0);
        }
#pragma omp simd
        for (Index i = first == 0 ? Stride : first; i < last; i += Stride) {
            y[i] = valueAt(i, x[i - 1], x[i + 1]);
        }
        if (last > 0 && last % Stride == first) {
            y[last] = valueAt(last, x[last - 1], 0);
        }
    }

private:
    Star m_factors;
    double m_weight;
    const double* m_b;
    const double* m_x;
    double* m_y;
    /// Stands for the lines beyond the boundary.
    Scratch m_zeros;
};

} // namespace

void weightedResidual(const Star& a, double keep, double weight, const Vector& b, const Vector& x, Vector& y)
{
    const LineUpdate update(a, keep, weight, b, x, y);
    parallelFor(x.size() / a.size[0], 5 * x.size(), [&](Index line) { update.apply<1>(line); });
}

void redBlackSweep(const Star& a, double weight, int firstColour, const Vector& b, Vector& x)
{
    const LineUpdate update(a, 1, weight, b, x, x);
    // The second colour follows the first at a distance of one line (in 3D, one plane), while that is in the
    // cache. Lines that border on another slab wait until all slabs have their first colour.
    const Index lines = x.size() / a.size[0];
    const Index lag = a.size[2] > 1 ? a.size[1] : 1;
    const Index slabs = std::clamp<Index>(lines / (16 * lag), 1, 16);
    const auto startOf = [&](Index slab) { return slab * lines / slabs; };
    parallelFor(slabs, 5 * x.size(), [&](Index slab) {
        for (Index line = startOf(slab); line < startOf(slab + 1); ++line) {
            update.apply<2>(line, firstColour);
            if (line >= startOf(slab) + 2 * lag) {
                update.apply<2>(line - lag, 1 - firstColour);
            }
        }
    });
    parallelFor(slabs, 5 * x.size(), [&](Index slab) {
        for (Index line = startOf(slab); line < startOf(slab + 1); ++line) {
            if (line < startOf(slab) + lag || line >= startOf(slab + 1) - lag) {
                update.apply<2>(line, 1 - firstColour);
            }
        }
    });
}

} // namespace solverscope
