#include "solvers/analysis/local_fourier.h"

#include "solvers/linalg/lapack.h"
#include "solvers/platform/monitor.h"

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
double largestRadius(const Symbol& symbol, int dim)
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
        largest = std::fmax(largest, radiusOf(symbol({dim, offZero(box.position(box.node(p)), dim)})));
    }
    return largest;
}

double smoothingFactorOf(const Symbol& smoothing, int sweeps, int dim)
{
    const auto withIdealCorrection = [&](const Harmonics& modes) {
        SymbolMatrix matrix = smoothing(modes);
        matrix.row(0).setZero();
        return matrix;
    };
    return std::pow(largestRadius(withIdealCorrection, dim), 1.0 / sweeps);
}

Prediction predictCycle(const Method& method, const Method& smoother, const Smoothing& smoothing,
                        const StencilRow& stencil)
{
    const int dim = method.matrix().grid()->dim;
    Prediction prediction{.smoother = smoother.symbol(stencil, false), .step = method.symbol(stencil, false)};
    if (prediction.step) {
        prediction.twoGridFactor = largestRadius(prediction.step, dim);
    } else {
        prediction.standing = Standing::unavailable(
            "The two-grid factor needs a single second level, on a grid of twice the mesh "
            "width and at least three nodes a direction, and one coarse correction of weight 1.");
    }
    const int sweeps = smoothing.pre + smoothing.post;
    const Symbol between =
        inSequence({repeatedly(smoother.symbol(stencil, smoothing.reversesPost), smoothing.post),
                    repeatedly(prediction.smoother, smoothing.pre)});
    prediction.smoothingFactor =
        smoothingFactorOf(sweeps > 0 ? between : prediction.smoother, std::max(sweeps, 1), dim);
    return prediction;
}

/// The root of the sum of squares of what all aliases contribute to the mode θ.
double dampingAt(const Symbol& symbol, int dim, Point theta)
{
    int mode = 0;
    for (int d = 0; d < dim; ++d) {
        if (std::abs(theta[d]) > std::numbers::pi / 2) {
            theta[d] -= std::copysign(std::numbers::pi, theta[d]);
            mode += 1 << d;
        }
    }
    return symbol({dim, offZero(theta, dim)}).row(mode).norm();
}

} // namespace

Prediction predict(const Method& method)
{
    const Operator& a = method.matrix();
    if (!a.hasScalarGrid()) {
        return {.standing = Standing::unavailable(
                    "Fourier analysis needs a structured grid with one unknown a node.")};
    }
    const std::optional<StencilRow> stencil = a.constantStencil();
    if (!stencil) {
        return {.standing = Standing::unavailable(
                    a.grid()->size(0) < 4
                        ? "The grid is too small to have an inner stencil for Fourier analysis."
                        : "Fourier analysis needs a constant stencil, and these coefficients vary.")};
    }
    const Anatomy anatomy = method.anatomy();
    const bool isCycle = anatomy.smoothing && anatomy.levels.size() > 1;
    const Method& smoother = isCycle && method.isLinear() ? *anatomy.levels.front().smoother : method;
    const Symbol symbol = method.isLinear() ? smoother.symbol(*stencil, false) : Symbol();
    if (!symbol) {
        return {.standing =
                    Standing::unavailable("There is no Fourier symbol for " + smoother.title() + ".")};
    }
    return isCycle ? predictCycle(method, smoother, *anatomy.smoothing, *stencil)
                   : Prediction{.smoothingFactor = smoothingFactorOf(symbol, 1, a.grid()->dim),
                                .smoother = symbol,
                                .step = symbol};
}

FrequencyMap predictedDamping(const Symbol& symbol, const FrequencyMap& like)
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
                dampingAt(symbol, map.dim,
                          {theta[0], k % 2 == 0 ? theta[1] : -theta[1], k < 2 ? theta[2] : -theta[2]}),
                2);
        }
        map.values[p] = std::sqrt(squares / mirrors);
    }
    return map;
}

} // namespace solverscope
