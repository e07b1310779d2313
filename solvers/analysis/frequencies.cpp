#include "solvers/analysis/frequencies.h"

#include "solvers/platform/text.h"

#include <fftw3.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>

namespace solverscope {
namespace {

using std::numbers::pi;

/// Plans, runs and destroys a transform. Only running it is thread-safe in FFTW.
template <class Planner>
void runTransform(const Planner& makePlan)
{
    static std::mutex plannerMutex;
    std::unique_lock lock(plannerMutex);
    fftw_plan plan = makePlan();
    lock.unlock();
    fftw_execute(plan);
    lock.lock();
    fftw_destroy_plan(plan);
}

/// Whether a Dirichlet boundary lies half a mesh width beyond the first node rather than a whole one.
bool isCellCentred(const GridAxis& axis)
{
    return axis.size() > 1 && axis.positions.front() - axis.low < 0.75 * axis.spacing();
}

/// A real transform along one direction.
struct AxisTransform {
    fftw_r2r_kind kind;
    std::vector<double> theta;
    /// The squared norm of each basis wave of height 1. FFTW's output is twice the inner product with it.
    std::vector<double> squaredNorm;
};

AxisTransform transformFor(const GridAxis& axis)
{
    const int n = axis.size();
    const bool cosine = axis.is(Boundary::Neumann);
    const bool onVertices = !cosine && !isCellCentred(axis);
    const int intervals = onVertices ? n + 1 : n;
    AxisTransform transform{onVertices ? FFTW_RODFT00 : FFTW_RODFT10, std::vector<double>(n),
                            std::vector<double>(n, intervals / 2.0)};
    for (int k = 0; k < n; ++k) {
        transform.theta[k] = pi * (cosine ? k : k + 1) / intervals;
    }
    if (cosine) {
        transform.kind = FFTW_REDFT10;
        transform.squaredNorm.front() = n;
    } else if (!onVertices) {
        transform.squaredNorm.back() = n;
    }
    return transform;
}

/// `weight(index)` is the squared norm of that basis wave.
template <class Weight>
double highShareOf(const FrequencyMap& map, const Weight& weight)
{
    const double largest = map.values.maxCoeff();
    double high = 0;
    double total = 0;
    Index p = 0;
    for (int k = 0; k < map.size(2); ++k) {
        for (int j = 0; j < map.size(1); ++j) {
            for (int i = 0; i < map.size(0); ++i) {
                const double energy = std::pow(map.values[p++] / largest, 2) * weight(Node{i, j, k});
                total += energy;
                high += isHighFrequency({map.theta[0][i], map.theta[1][j], map.theta[2][k]}) ? energy : 0;
            }
        }
    }
    return largest > 0 ? high / total : 0;
}

/// "sine", or "sine × cosine" where the directions differ.
std::string basisNameOf(const Grid& grid)
{
    std::vector<std::string> names;
    for (const GridAxis& axis : std::span(grid.axes).first(grid.dim)) {
        if (axis.isMixed()) {
            names.emplace_back("quarter-wave");
        } else {
            names.emplace_back(axis.is(Boundary::Neumann) ? "cosine" : "sine");
        }
    }
    return std::ranges::count(names, names.front()) == grid.dim ? names.front() : joined(names, " × ");
}

/// Mirrored about the Neumann end of `axis`, the field lies between two Dirichlet ends and holds only the odd
/// sines.
Spectrum mixedSpectrum(const Grid& grid, const Vector& field, int axis)
{
    const int n = grid.size(axis);
    const bool beginsWithDirichlet = grid.axes[axis].ends[0] == Boundary::Dirichlet;
    Grid doubled = grid;
    doubled.axes[axis] = GridAxis::uniform(2 * n, Boundary::Dirichlet);
    const Vector mirrored = Vector::NullaryExpr(doubled.nodeCount(), [&](Index p) {
        Node node = doubled.node(p);
        const int fromDirichlet = std::min(node[axis], 2 * n - 1 - node[axis]);
        node[axis] = beginsWithDirichlet ? fromDirichlet : n - 1 - fromDirichlet;
        return field[grid.index(node)];
    });
    const Spectrum whole = fittedSpectrum(doubled, mirrored);

    FrequencyMap map{grid.dim, whole.amplitudes.theta, Vector(field.size()), basisNameOf(grid)};
    map.theta[axis].resize(n);
    for (Index p = 0; p < field.size(); ++p) {
        Node node = grid.node(p);
        map.theta[axis][node[axis]] = frequencyOf(grid.axes[axis], node[axis] + 1);
        node[axis] *= 2;
        map.values[p] = whole.amplitudes.values[doubled.index(node)];
    }
    return {std::move(map), whole.highShare};
}

} // namespace

double frequencyOf(const GridAxis& axis, int waveNumber)
{
    if (axis.is(Boundary::Periodic)) {
        return 2 * pi * waveNumber / axis.size();
    }
    const double widths = axis.is(Boundary::Dirichlet) && isCellCentred(axis)
                              ? axis.size()
                              : GridAxis::widthsBetween(axis.size(), axis.ends);
    return pi * (waveNumber - (axis.isMixed() ? 0.5 : 0)) / widths;
}

Point FrequencyMap::frequency(Index index) const
{
    const Index line = index / size(0);
    return {theta[0][index % size(0)], theta[1][line % size(1)], theta[2][line / size(1)]};
}

bool isHighFrequency(const Point& theta)
{
    return std::max({std::abs(theta[0]), std::abs(theta[1]), std::abs(theta[2])}) > pi / 2 - 1e-12;
}

Spectrum fittedSpectrum(const Grid& grid, const Vector& field)
{
    if (grid.isPeriodic()) {
        return fullSpectrum(grid, field);
    }
    for (int d = 0; d < grid.dim; ++d) {
        if (grid.axes[d].isMixed()) {
            return mixedSpectrum(grid, field, d);
        }
    }
    FrequencyMap map{.dim = grid.dim, .values = field};
    map.basis = basisNameOf(grid);
    std::array<AxisTransform, 3> transforms;
    std::vector<int> sizes; // FFTW lists the slowest direction first.
    std::vector<fftw_r2r_kind> kinds;
    for (int d = 2; d >= 0; --d) {
        transforms[d] = d < grid.dim ? transformFor(grid.axes[d]) : AxisTransform{FFTW_R2HC, {0.0}, {1.0}};
        map.theta[d] = transforms[d].theta;
        if (d < grid.dim) {
            sizes.push_back(grid.size(d));
            kinds.push_back(transforms[d].kind);
        }
    }
    runTransform([&] {
        return fftw_plan_r2r(grid.dim, sizes.data(), map.values.data(), map.values.data(), kinds.data(),
                             FFTW_ESTIMATE);
    });

    const auto squaredNorm = [&](const Node& k) {
        return transforms[0].squaredNorm[k[0]] * transforms[1].squaredNorm[k[1]] *
               transforms[2].squaredNorm[k[2]];
    };
    const double fftwFactor = std::pow(2.0, grid.dim);
    for (Index p = 0; p < map.values.size(); ++p) {
        map.values[p] = std::abs(map.values[p]) / (fftwFactor * squaredNorm(grid.node(p)));
    }
    const double highShare = highShareOf(map, squaredNorm);
    return {std::move(map), highShare};
}

Spectrum fullSpectrum(const Grid& grid, const Vector& field)
{
    // One period includes a Dirichlet boundary node, where the field is zero.
    Grid period = grid;
    FrequencyMap map{.dim = grid.dim, .basis = "Fourier"};
    for (int d = 0; d < 3; ++d) {
        const bool padded =
            d < grid.dim && grid.axes[d].is(Boundary::Dirichlet) && !isCellCentred(grid.axes[d]);
        const int n = grid.size(d) + (padded ? 1 : 0);
        period.axes[d].positions.resize(n);
        for (int k = -n / 2; k < n - n / 2; ++k) {
            map.theta[d].push_back(2 * pi * k / n);
        }
    }
    Eigen::VectorXcd data = Eigen::VectorXcd::Zero(period.nodeCount());
    for (Index p = 0; p < field.size(); ++p) {
        data[period.index(grid.node(p))] = field[p];
    }
    runTransform([&] {
        auto* const values = reinterpret_cast<fftw_complex*>(data.data());
        return fftw_plan_dft_3d(period.size(2), period.size(1), period.size(0), values, values, FFTW_FORWARD,
                                FFTW_ESTIMATE);
    });

    map.values.resize(data.size());
    for (Index p = 0; p < data.size(); ++p) {
        Node centred = period.node(p) + period.centre();
        for (int d = 0; d < 3; ++d) {
            centred[d] %= period.size(d);
        }
        map.values[period.index(centred)] = std::abs(data[p]) / static_cast<double>(data.size());
    }
    const double highShare = highShareOf(map, [](const Node&) { return 1.0; });
    return {std::move(map), highShare};
}

FrequencyMap dampingBetween(const FrequencyMap& before, const FrequencyMap& after, double noise)
{
    FrequencyMap damping = after;
    damping.values =
        (before.values.array() > noise).select(after.values.array() / before.values.array(), NAN);
    return damping;
}

FrequencyMap averaged(FrequencyMap map)
{
    const double largest = std::max(map.values.maxCoeff(), std::numeric_limits<double>::min());
    Vector squares = (map.values / largest).cwiseAbs2();
    Index stride = 1;
    for (int d = 0; d < map.dim; stride *= map.size(d++)) {
        const Vector before = squares;
        for (Index p = 0; p < squares.size(); ++p) {
            const Index place = p / stride % map.size(d);
            squares[p] = (before[place > 0 ? p - stride : p] + before[p] +
                          before[place + 1 < map.size(d) ? p + stride : p]) /
                         3;
        }
    }
    map.values = largest * squares.cwiseSqrt();
    return map;
}

Vector basisWave(const Grid& grid, const Node& waveNumbers)
{
    return sample(grid, [&](const Point& p) {
        double value = 1;
        for (int d = 0; d < grid.dim; ++d) {
            const GridAxis& axis = grid.axes[d];
            const double phase = pi * (waveNumbers[d] - (axis.isMixed() ? 0.5 : 0)) * (p[d] - axis.low) /
                                 (axis.high - axis.low);
            if (axis.is(Boundary::Periodic)) {
                value *= std::cos(2 * pi * waveNumbers[d] * (p[d] - axis.positions.front()) /
                                  (axis.high - axis.low));
            } else {
                value *= axis.ends[0] == Boundary::Dirichlet ? std::sin(phase) : std::cos(phase);
            }
        }
        return value;
    });
}

std::pair<int, int> waveNumberRange(const GridAxis& axis)
{
    if (axis.is(Boundary::Dirichlet) || axis.isMixed()) {
        return {1, axis.size()};
    }
    return {0, axis.is(Boundary::Neumann) ? axis.size() - 1 : axis.size() / 2};
}

} // namespace solverscope
