#include "solvers/analysis/local_fourier.h"

#include "solvers/linalg/lapack.h"
#include "solvers/methods/multilevel/cycle.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

double radiusOf(SymbolMatrix matrix)
{
    if (!matrix.allFinite()) {
        return NAN;
    }
    prepareLapack();
    const auto n = static_cast<lapack_int>(matrix.rows());
    std::array<Complex, 8> values = {};
    std::array<Complex, 64> work = {};
    std::array<double, 16> realWork = {};
    LAPACKE_zgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, matrix.data(), n, values.data(), nullptr, 1, nullptr, 1,
                       work.data(), work.size(), realWork.data());
    return std::abs(std::ranges::max(values, {}, [](Complex value) { return std::abs(value); }));
}

/// θ = 0, where the coarse operator is singular, is moved aside a little.
Point offZero(const Point& theta, int dim)
{
    constexpr double aside = 1e-4;
    const bool isZero = std::hypot(theta[0], theta[1], theta[2]) < 1e-12;
    return isZero ? Point{aside, dim > 1 ? aside : 0, dim > 2 ? aside : 0} : theta;
}

/// The largest spectral radius over the closed box of low frequencies.
double largestRadius(const Symbol& symbol, int dim, const Node& origin)
{
    const int samples = std::array{1025, 129, 17}.at(dim - 1);
    GridAxis axis;
    axis.positions =
        GridAxis::uniform(samples - 1, Boundary::Periodic, -std::numbers::pi / 2, std::numbers::pi / 2)
            .positions;
    axis.positions.push_back(std::numbers::pi / 2);
    const Grid box = Grid::cube(dim, axis);
    double largest = NAN;
    // A real stencil has the same radius at θ and −θ, so half of the box is enough.
    for (Index p = 0; p <= box.nodeCount() / 2; ++p) {
        checkpoint();
        largest =
            std::fmax(largest, radiusOf(symbol({dim, offZero(box.position(box.node(p)), dim), origin})));
    }
    return largest;
}

double smoothingFactorOf(const Symbol& smoothing, int sweeps, int dim, const Node& origin)
{
    const auto withIdealCorrection = [&](const Harmonics& modes) {
        SymbolMatrix matrix = smoothing(modes);
        matrix.row(0).setZero();
        return matrix;
    };
    return std::pow(largestRadius(withIdealCorrection, dim, origin), 1.0 / sweeps);
}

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

Symbol repeatedly(const Symbol& sweep, int count)
{
    return inSequence(std::vector<Symbol>(count, sweep));
}

Prediction predictCycle(const Cycle& cycle, const StencilRow& stencil, Prediction prediction)
{
    const int dim = cycle.matrix().grid()->dim;
    const CycleShape& shape = cycle.shape();
    const Symbol pre = repeatedly(prediction.smoother, shape.pre);
    const Symbol post = repeatedly(shape.reversesPost ? cycle.levels()[0].smoother->symbol(stencil, true)
                                                      : prediction.smoother,
                                   shape.post);
    const std::optional<TwoGridStencils> stencils = twoGridStencilsOf(cycle.levels());
    if (stencils) {
        prediction.origin = stencils->origin;
        prediction.step = inSequence({pre, coarseCorrection(stencil, *stencils), post});
        prediction.twoGridFactor = largestRadius(prediction.step, dim, prediction.origin);
    } else {
        prediction.obstacle =
            "The two-grid factor needs a single second level, on a grid of twice the mesh width and at "
            "least three nodes a direction.";
    }
    const int sweeps = shape.pre + shape.post;
    prediction.smoothingFactor = smoothingFactorOf(sweeps > 0 ? inSequence({post, pre}) : prediction.smoother,
                                                   std::max(sweeps, 1), dim, prediction.origin);
    return prediction;
}

/// The root of the sum of squares of what all aliases contribute to the mode θ.
double dampingAt(const Symbol& symbol, int dim, const Node& origin, Point theta)
{
    int mode = 0;
    for (int d = 0; d < dim; ++d) {
        if (std::abs(theta[d]) > std::numbers::pi / 2) {
            theta[d] -= std::copysign(std::numbers::pi, theta[d]);
            mode += 1 << d;
        }
    }
    return symbol({dim, offZero(theta, dim), origin}).row(mode).norm();
}

} // namespace

Prediction predict(const Method& method)
{
    const Operator& a = method.matrix();
    if (!a.hasScalarGrid()) {
        return {.obstacle = "Fourier analysis needs a structured grid with one unknown a node."};
    }
    const std::optional<StencilRow> stencil = a.constantStencil();
    if (!stencil) {
        return {.obstacle = a.grid()->size(0) < 4
                                ? "The grid is too small to have an inner stencil for Fourier analysis."
                                : "Fourier analysis needs a constant stencil, and these coefficients vary."};
    }
    const auto* cycle = dynamic_cast<const Cycle*>(&method.inner());
    const Method& smoother = cycle != nullptr ? *cycle->levels()[0].smoother : method.inner();
    Prediction prediction{.smoother = method.isLinear() ? smoother.symbol(*stencil, false) : Symbol()};
    if (!prediction.smoother) {
        return {.obstacle = "There is no Fourier symbol for " +
                            (method.isLinear() ? smoother : method).title() + "."};
    }
    if (cycle != nullptr && cycle->levels().size() > 1) {
        return predictCycle(*cycle, *stencil, prediction);
    }
    prediction.step = prediction.smoother;
    prediction.smoothingFactor = smoothingFactorOf(prediction.smoother, 1, a.grid()->dim, {});
    return prediction;
}

FrequencyMap predictedDamping(const Symbol& symbol, const Node& origin, const FrequencyMap& like)
{
    FrequencyMap map{.dim = like.dim, .theta = like.theta, .basis = like.basis};
    const int most = like.dim == 3 ? 17 : 65;
    for (std::vector<double>& theta : map.theta) {
        if (std::ssize(theta) > most) {
            const Vector thinned = Vector::LinSpaced(most, theta.front(), theta.back());
            theta.assign(thinned.begin(), thinned.end());
        }
    }
    // A product of sines or cosines is made of the waves (θ₁, ±θ₂, ±θ₃) and their conjugates.
    const int mirrors = like.basis == "Fourier" ? 1 : 1 << (like.dim - 1);
    map.values.resize(Index{map.size(0)} * map.size(1) * map.size(2));
    for (Index p = 0; p < map.values.size(); ++p) {
        checkpoint();
        const Point theta = map.frequency(p);
        double squares = 0;
        for (int k = 0; k < mirrors; ++k) {
            squares += std::pow(
                dampingAt(symbol, map.dim, origin,
                          {theta[0], k % 2 == 0 ? theta[1] : -theta[1], k < 2 ? theta[2] : -theta[2]}),
                2);
        }
        map.values[p] = std::sqrt(squares / mirrors);
    }
    return map;
}

} // namespace solverscope
