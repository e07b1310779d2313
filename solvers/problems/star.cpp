#include "solvers/platform/errors.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

int dimensionsOfStar(const Settings& settings)
{
    return settings.text("points") == "5" || settings.text("points") == "9" ? 2 : 3;
}

int sizeAlong(const Settings& settings, char axis)
{
    const int own = axis == 'x' ? 0 : settings.integer(std::string("n") + axis);
    return own == 0 ? settings.integer("n") : own;
}

Problem buildStar(const Settings& settings)
{
    const int dim = dimensionsOfStar(settings);
    const std::string periodic = settings.text("periodic");
    if (dim == 2 && periodic == "z") {
        throw InputError(settings.key("periodic"), "a 2D stencil has no direction z; choose 7 or 19 points");
    }
    std::string order = settings.text("order");
    std::erase(order, dim == 2 ? 'z' : ' ');
    Grid grid{.dim = dim};
    for (int d = 0; d < dim; ++d) {
        const std::string name(1, order[d]);
        grid.axes.at(d) = GridAxis::uniform(sizeAlong(settings, order[d]),
                                            name == periodic ? Boundary::Periodic : Boundary::Dirichlet);
        grid.axes.at(d).name = name;
    }
    const std::string points = settings.text("points");
    const std::vector<Node> offsets = neighbourhood(dim, points == "9" || points == "19" ? 2 : 1);
    StencilRow row;
    for (const Node& offset : offsets) {
        row.push_back({offset, offset == Node{} ? static_cast<double>(offsets.size() - 1) : -1});
    }
    Problem problem = modelProblem(
        fmt::format("{}-point stencil in order {}", points, order), grid,
        [row](const Grid& on) { return Stencil(on, row); }, settings);
    problem.discretise = {}; // The mesh widths may differ, and the stencil ignores them.
    return problem;
}

} // namespace

ProblemKind starKind()
{
    const auto size = [](const char* name, const char* label) {
        return Parameter::integer(name, label, 0, {0, 1e8}, "Unknowns along that direction; 0 takes n.")
            .zeroMeans("auto");
    };
    return {
        .about =
            {"stencil",
             "Constant stencil",
             "−1 for each neighbour and their number on the diagonal, numbered in any order of the axes.",
             {Parameter::choice("points", "Points", {"5", "9", "7", "19"}, "5 or 9 in 2D, 7 or 19 in 3D."),
              gridSizeParameter(10), size("ny", "Size in y"),
              size("nz", "Size in z").shownWhen("points", {"7", "19"}),
              Parameter::choice("periodic", "Periodic in", {"none", "x", "y", "z"},
                                "A direction that wraps round; the others are Dirichlet."),
              Parameter::choice("order", "Axis order", {"xyz", "xzy", "yxz", "yzx", "zxy", "zyx"},
                                "The first runs fastest. The last decides the bandwidth."),
              sourceParameter()}},
        .build = buildStar,
        .size = [](const Settings& settings) {
            const double plane = static_cast<double>(sizeAlong(settings, 'x')) * sizeAlong(settings, 'y');
            return ProblemSize{plane * (dimensionsOfStar(settings) == 3 ? sizeAlong(settings, 'z') : 1),
                               std::stod(settings.text("points"))};
        }};
}

} // namespace solverscope
