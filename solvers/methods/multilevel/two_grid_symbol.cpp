#include "solvers/methods/multilevel/two_grid_symbol.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The stencils of the transfers and of the coarse matrix, read off in the middle of the hierarchy.
struct TwoGridStencils {
    Node origin;
    StencilRow prolongation = {};
    StencilRow restriction = {};
    StencilRow coarse = {};
};

std::optional<TwoGridStencils> twoGridStencilsOf(const Hierarchy& levels)
{
    const Grid& fine = *levels[0].matrix->grid();
    const Grid* coarse = levels[1].matrix->grid();
    if (coarse == nullptr || levels[0].detail) {
        return std::nullopt;
    }
    const Node centre = coarse->centre();
    TwoGridStencils stencils{{}};
    for (int d = 0; d < fine.dim; ++d) {
        const std::vector<double>& at = coarse->axes[d].positions;
        const double h = fine.axes[d].spacing();
        if (at.size() < 3 || std::abs(at[centre[d]] - at[centre[d] - 1] - 2 * h) > 1e-9 * h) {
            return std::nullopt;
        }
        stencils.origin[d] =
            static_cast<int>(std::floor((at[centre[d]] - fine.axes[d].positions.front()) / h + 0.25));
    }
    const Index column = coarse->index(centre);
    const Vector unit = Vector::Unit(coarse->nodeCount(), column);
    Vector weights = Vector::Zero(fine.nodeCount());
    levels[0].intergrid->prolongOnto(unit, weights);
    // A long wavelet filter reaches round a small grid, or to its boundary.
    if (static_cast<double>((weights.array() != 0).count()) >
        std::pow(std::max(3, fine.size(0) / 3), fine.dim)) {
        return std::nullopt;
    }
    // On a structured grid R is a multiple of Pᵀ.
    Vector restricted(unit.size());
    levels[0].intergrid->restrictTo(weights, restricted);
    const double scale = restricted[column] / weights.squaredNorm();
    for (Index node = 0; node < weights.size(); ++node) {
        if (weights[node] != 0) {
            const Node offset = fine.offset(stencils.origin, fine.node(node));
            stencils.restriction.push_back({offset, scale * weights[node]});
            stencils.prolongation.push_back({offset, weights[node]});
        }
    }
    stencils.coarse = levels[1].matrix->stencilAt(centre);
    return stencils;
}

/// I − p rᵀ Â / Â_H
Symbol coarseCorrection(const StencilRow& fine, const TwoGridStencils& stencils)
{
    return [=](const Harmonics& modes) {
        const Complex coarse =
            symbolOf(stencils.coarse, {2 * modes.theta[0], 2 * modes.theta[1], 2 * modes.theta[2]});
        SymbolMatrix matrix = SymbolMatrix::Identity(modes.count(), modes.count());
        Eigen::Matrix<Complex, Eigen::Dynamic, 1, 0, 8, 1> prolonged(modes.count());
        for (int mode = 0; mode < modes.count(); ++mode) {
            prolonged[mode] = std::conj(symbolOf(stencils.prolongation, modes.frequency(mode))) /
                              static_cast<double>(modes.count());
        }
        for (int mode = 0; mode < modes.count(); ++mode) {
            const Point theta = modes.frequency(mode);
            matrix.col(mode) -=
                prolonged * (symbolOf(stencils.restriction, theta) * symbolOf(fine, theta) / coarse);
        }
        return matrix;
    };
}

} // namespace

Symbol twoGridSymbol(const Hierarchy& levels, const Smoothing& smoothing, const StencilRow& stencil)
{
    const Method& smoother = *levels.front().smoother;
    const Symbol pre = repeatedly(smoother.symbol(stencil, false), smoothing.pre);
    const std::optional<TwoGridStencils> stencils = pre ? twoGridStencilsOf(levels) : std::nullopt;
    if (!stencils) {
        return {};
    }
    const Symbol cycle =
        inSequence({pre, coarseCorrection(stencil, *stencils),
                    repeatedly(smoother.symbol(stencil, smoothing.reversesPost), smoothing.post)});
    return [cycle, origin = stencils->origin](const Harmonics& modes) {
        return cycle({modes.dim, modes.theta, origin});
    };
}

} // namespace solverscope
