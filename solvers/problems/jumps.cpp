#include "solvers/platform/text.h"
#include "solvers/problems/discretisation.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

/// Where the coefficient is `contrast` rather than 1.
struct JumpLayout {
    enum class Pattern { Chequerboard, Stripes, Inclusions };
    Pattern pattern;
    int blocks;
    double contrast;

    [[nodiscard]] double at(double x, double y) const
    {
        const auto isOdd = [](double value) { return static_cast<int>(std::floor(value)) % 2 != 0; };
        const auto isCentral = [](double value) { return std::abs(value - std::floor(value) - 0.5) < 0.25; };
        switch (pattern) {
        case Pattern::Chequerboard:
            return isOdd(x * blocks) != isOdd(y * blocks) ? contrast : 1;
        case Pattern::Stripes:
            return isOdd(x * blocks) ? contrast : 1;
        case Pattern::Inclusions:
            break;
        }
        return isCentral(x * blocks) && isCentral(y * blocks) ? contrast : 1;
    }

    /// The mean over four points about p, which is the finite-volume value on an edge that lies on a jump.
    [[nodiscard]] double meanAround(const Point& p, double h) const
    {
        const double q = h / 4;
        return (at(p[0] - q, p[1] - q) + at(p[0] + q, p[1] - q) + at(p[0] - q, p[1] + q) +
                at(p[0] + q, p[1] + q)) /
               4;
    }
};

Problem buildJumps(const Settings& settings)
{
    const std::string pattern = settings.text("pattern");
    JumpLayout layout{JumpLayout::Pattern::Chequerboard, settings.integer("blocks"),
                      settings.number("contrast")};
    if (pattern != "chequerboard") {
        layout.pattern =
            pattern == "stripes" ? JumpLayout::Pattern::Stripes : JumpLayout::Pattern::Inclusions;
    }
    const auto discretise = [layout](const Grid& grid) {
        const double h = grid.axes[0].spacing();
        return discretiseTransport(grid,
                                   {.diffusion = [&](const Point& p) { return layout.meanAround(p, h); }});
    };
    Problem problem = modelProblem(fmt::format("Jumps of {}, {}", formatNumber(layout.contrast), pattern),
                                   unitSquare(settings), discretise, settings);
    problem.coefficient = {"diffusion D", [layout](const Point& p) { return layout.at(p[0], p[1]); }};
    return problem;
}

} // namespace

ProblemKind jumpsKind()
{
    return {
        .about = {"jumps",
                  "Jumping coefficients",
                  "−∇·(D ∇u) = f on the unit square, with D jumping between 1 and the contrast.",
                  {gridSizeParameter(),
                   Parameter::number("contrast", "Contrast", 1e3, {1e-12, 1e12}, "The second value of D."),
                   Parameter::choice("pattern", "Pattern", {"inclusions", "chequerboard", "stripes"},
                                     "Where D takes the second value."),
                   Parameter::integer("blocks", "Blocks", 3, {1, 1000},
                                      "Repeats of the pattern a direction."),
                   sourceParameter()}},
        .build = buildJumps,
        .size = [](const Settings& settings) { return cubeSize(settings, 2, 5); }};
}

} // namespace solverscope
