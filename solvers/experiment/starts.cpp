#include "solvers/experiment/starts.h"

#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/mode.h"
#include "solvers/experiment/painted_error.h"
#include "solvers/guest/guest.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"
#include "solvers/problems/loaded_system.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

constexpr std::array<const char*, 3> waveNumberNames = {"kx", "ky", "kz"};

/// Without a grid, waves run along the index of the unknowns.
Grid gridForWaves(const Problem& problem)
{
    const Grid* grid = problem.matrix->grid();
    return grid != nullptr
               ? *grid
               : Grid::cube(1, GridAxis::uniform(static_cast<int>(problem.rhs.size()), Boundary::Dirichlet));
}

/// The start whose error is `wave` in every component; where the solution is unknown, the wave itself.
Vector startWithError(const Problem& problem, const Vector& wave)
{
    const Vector error = wave.transpose().replicate(problem.rhs.size() / wave.size(), 1).reshaped();
    return problem.solution ? Vector(*problem.solution + error) : error;
}

Vector zeroStart(const Settings& /*settings*/, const Problem& problem, const Method& /*method*/,
                 std::uint32_t /*seed*/)
{
    return Vector::Zero(problem.rhs.size());
}

Vector randomStart(const Settings& /*settings*/, const Problem& problem, const Method& /*method*/,
                   std::uint32_t seed)
{
    const Index size = problem.rhs.size();
    const Vector start = randomVector(size, seed);
    // A random solution may come from the same seed. The sequence then goes on to its next numbers.
    return problem.solution && *problem.solution == start ? Vector(randomVector(2 * size, seed).tail(size))
                                                          : start;
}

Vector modeStart(const Settings& settings, const Problem& problem, const Method& /*method*/,
                 std::uint32_t /*seed*/)
{
    const Grid grid = gridForWaves(problem);
    Node waveNumbers{};
    for (int d = 0; d < grid.dim; ++d) {
        waveNumbers[d] = settings.integer(waveNumberNames[d]);
        if (const auto [lowest, highest] = waveNumberRange(grid.axes[d]);
            waveNumbers[d] < lowest || waveNumbers[d] > highest) {
            throw InputError(settings.key(waveNumberNames[d]),
                             fmt::format("{} is out of range on this grid; give a whole number from {} to {}",
                                         waveNumbers[d], lowest, highest));
        }
    }
    return startWithError(problem, basisWave(grid, waveNumbers));
}

Vector mixedStart(const Settings& /*settings*/, const Problem& problem, const Method& /*method*/,
                  std::uint32_t /*seed*/)
{
    const Grid grid = gridForWaves(problem);
    Vector waves = Vector::Zero(grid.nodeCount());
    for (const double shareOfHighest : {0.0, 0.25, 0.75}) {
        Node waveNumbers{};
        for (int d = 0; d < grid.dim; ++d) {
            const int highest = waveNumberRange(grid.axes[d]).second;
            waveNumbers[d] = std::max(1, static_cast<int>(std::lround(shareOfHighest * highest)));
        }
        waves += basisWave(grid, waveNumbers) / 3;
    }
    return startWithError(problem, waves);
}

Vector fullMultigridStart(const Settings& settings, const Problem& problem, const Method& method,
                          std::uint32_t /*seed*/)
{
    std::optional<Vector> x = method.fullMultigrid(problem.rhs, problem.boundaryValues);
    if (!x) {
        throw InputError(settings.key(), "a full-multigrid start needs the levels of a multigrid method; "
                                         "choose method=multigrid or another start");
    }
    return std::move(*x);
}

Vector preconditionedStart(const Settings& /*settings*/, const Problem& problem, const Method& method,
                           std::uint32_t /*seed*/)
{
    Vector x(problem.rhs.size());
    method.apply(problem.rhs, x);
    return x;
}

Vector eigenvectorStart(const Settings& settings, const Problem& problem, const Method& method,
                        std::uint32_t /*seed*/)
{
    announceActivity("Computing the eigenvector");
    return startWithError(problem,
                          modeNear(method, {settings.number("real"), settings.number("imag")}).vector.real());
}

Vector paintedStart(const Settings& settings, const Problem& problem, const Method& /*method*/,
                    std::uint32_t /*seed*/)
{
    return startWithError(
        problem, paintedField(problem.matrix->domain(), settings.text("dabs"), settings.key("dabs")));
}

Vector startOfGuest(const Settings& settings, const Problem& problem, std::vector<std::string>& /*notes*/)
{
    if (!problem.guest) {
        throw InputError(settings.key(), "only problem=guest has a guest's start; choose another");
    }
    const Stretch first = problem.guest->guest->stretchOf(problem.guest->number, 0);
    if (!first.steps.front().x) {
        throw InputError(settings.key(),
                         "the guest's start has been forgotten, to make room for later solves");
    }
    return *first.steps.front().x;
}

Parameter waveNumberParameter(int axis)
{
    const char direction = static_cast<char>('x' + axis);
    return Parameter::integer(waveNumberNames.at(axis), fmt::format("Waves in {}", direction), 1, {0, 1e8},
                              fmt::format("Half waves along {}; whole waves if it is periodic.", direction));
}

} // namespace

const std::vector<StartKind>& allStarts()
{
    static const std::vector<StartKind> kinds = {
        {{"zero", "Zero", "x = 0."}, zeroStart},
        {{"random", "Random", "Uniform in (−1, 1), from the seed; it holds every frequency."}, randomStart},
        {{"mode",
          "One Fourier mode",
          "The error is one wave of the basis that fits the boundary.",
          {waveNumberParameter(0), waveNumberParameter(1).shownWhen("problem.dim", {"", "2", "3"}),
           waveNumberParameter(2).shownWhen("problem.dim", {"3"})}},
         modeStart,
         true},
        {{"mix", "Mix of three modes", "The error is a smooth, a middling and an oscillating wave."},
         mixedStart,
         true},
        {{"eigenvector",
          "Eigenvector",
          "The error is the real part of the eigenvector of I − BA nearest to a given eigenvalue.",
          {Parameter::number("real", "Re λ", 1, {-1e100, 1e100}, "The real part of that eigenvalue."),
           Parameter::number("imag", "Im λ", 0, {-1e100, 1e100}, "Its imaginary part.")}},
         eigenvectorStart,
         true},
        {{"painted",
          "Painted",
          "The error is painted with the mouse, in the error view.",
          {Parameter::text("dabs", "Dabs", "0.5,0.5,1",
                           "A list x,y,value;… with x and y as shares of the domain's sides.")}},
         paintedStart,
         true},
        {.about = {"file",
                   "From a file",
                   "A vector from a file, such as the first guess of your own program.",
                   {Parameter::path("path", "Vector", "In any of the formats that can be read."),
                    Parameter::text("variable", "Variable", "", "Which vector, if the file holds several.")
                        .advanced()}},
         .build = {},
         .load = loadStart},
        {{"preconditioned", "Preconditioned", "x = B b."}, preconditionedStart},
        {{"full-multigrid", "Full multigrid",
          "Solves on the coarsest level and works upwards, with one or two cycles a level."},
         fullMultigridStart},
        {.about = {"guest", "The guest's", "The start of your own program."},
         .build = {},
         .load = startOfGuest},
    };
    return kinds;
}

} // namespace solverscope
