#include "solvers/io/gismo_xml.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"
#include "solvers/problems/splines/spline_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace solverscope {
namespace {

Geometry geometryOf(const Settings& settings)
{
    const std::string name = settings.text("geometry");
    const std::vector<std::string> builtIn = builtInGeometryNames();
    if (std::ranges::count(builtIn, name) > 0) {
        return builtInGeometry(name);
    }
    if (std::error_code error;
        name.find_first_of("./") == std::string::npos && !std::filesystem::exists(name, error)) {
        throw InputError(
            settings.key("geometry"),
            fmt::format("unknown geometry {}; did you mean '{}'? Give {} or the path of a G+Smo XML file",
                        inQuotes(name), nearest(name, builtIn), joined(builtIn)));
    }
    return parseGismoXml(withPlainBlanks(decodeText(readFile(name))), name);
}

std::array<int, 2> degreesOf(const Settings& settings)
{
    const int first = settings.integer("degree");
    return {first, (settings.integer("degree2") > 0 ? settings.integer("degree2") : first) +
                       settings.integer("raise")};
}

std::string equationOf(const Settings& settings)
{
    const std::string geometry = settings.text("geometry");
    if (settings.text("equation") != "auto") {
        return settings.text("equation");
    }
    if (geometry == "annulus" || geometry == "annulus-polynomial") {
        return "annulus";
    }
    return geometry == "square" ? "convection" : "sine";
}

ProblemSize igaSize(const Settings& settings)
{
    const auto [first, second] = degreesOf(settings);
    const double elements = std::exp2(settings.number("refine"));
    const double patches =
        static_cast<double>(geometryOf(settings).patches.size()) * std::pow(settings.number("split"), 2);
    const double dropped = settings.text("boundary") == "elimination" ? 1.5 : 0;
    return {patches * (elements + first - dropped) * (elements + second - dropped),
            (2.0 * first + 1) * (2 * second + 1), "problem.refine"};
}

Problem buildIga(const Settings& settings)
{
    SplineChoices choices{
        std::make_shared<const Geometry>(geometryOf(settings).split(settings.integer("split"))),
        equationNamed(equationOf(settings)),
        degreesOf(settings),
        {1, 1 + settings.integer("raise")},
        settings.integer("refine"),
        std::nullopt};
    if (settings.text("boundary") == "nitsche") {
        choices.nitsche = Nitsche{settings.number("penalty"), settings.text("flux") == "plain"};
    }
    Problem problem = splineProblem(choices);
    if (!problem.rhs.allFinite() || !problem.matrix->sparse().coeffs().allFinite()) {
        throw InputError(settings.text("geometry"),
                         "the integrals are not finite; the geometry is degenerate or too large");
    }
    const auto [first, second] = choices.degrees;
    const auto patches = std::ssize(choices.geometry->patches);
    problem.title =
        fmt::format("Splines on {}{}, p = {}, h = 1/{}", fileName(settings.text("geometry")),
                    patches > 1 ? fmt::format(" ({} patches)", patches) : "",
                    first == second ? std::to_string(first) : fmt::format("({}, {})", first, second),
                    1 << choices.refinement);
    return problem;
}

} // namespace

ProblemKind igaKind()
{
    Parameter geometry = Parameter::path("geometry", "Geometry", "A built-in domain, or a 2D G+Smo XML file.")
                             .withDefault("annulus");
    geometry.choices = builtInGeometryNames();
    Parameter preset = Parameter::choice("preset", "Set-up",
                                         {"plain", "published-annulus", "published-square", "published-yeti"},
                                         "Other defaults, which reproduce the tables of Tielen, Möller and "
                                         "Vuik. The Yeti needs its file as the geometry.");
    preset.presets = {
        {"published-annulus", {{"geometry", "annulus-polynomial"}, {"boundary", "nitsche"}, {"raise", 1.0}}},
        {"published-square", {{"geometry", "square"}, {"boundary", "nitsche"}, {"flux", "plain"}}},
        {"published-yeti", {{"equation", "fast-sine"}, {"boundary", "nitsche"}, {"flux", "plain"}}}};
    return {.about = {"iga",
                      "Splines (IGA)",
                      "Convection-diffusion-reaction with B-splines on curved patches.",
                      {preset, geometry,
                       Parameter::integer("split", "Split", 1, {1, 32},
                                          "Cuts each patch into this many a direction."),
                       Parameter::integer("degree", "Degree p", 2, {1, 10}, "Of the splines."),
                       Parameter::integer("degree2", "Degree in η", 0, {0, 10},
                                          "That of the second direction; 0 takes p.")
                           .zeroMeans("auto")
                           .advanced(),
                       Parameter::integer("raise", "Raise η by", 0, {0, 2},
                                          "Is added to the second direction's degree on every level.")
                           .advanced(),
                       Parameter::integer("refine", "Refinement r", 4, {1, 14},
                                          "Each patch has 2ʳ elements a direction."),
                       Parameter::choice("equation", "Equation",
                                         {"auto", "sine", "fast-sine", "annulus", "convection"},
                                         "Poisson with u = sin πx sin πy, with sin 5πx sin 5πy or with a "
                                         "polynomial; or the full equation. auto goes by the geometry.")
                           .advanced(),
                       Parameter::choice("boundary", "Boundary", {"elimination", "nitsche"},
                                         "How the boundary values are imposed."),
                       Parameter::number("penalty", "Penalty", 2.5, {0, 1e6},
                                         "Nitsche's factor on (p + 2)(p + 1)/h.")
                           .shownWhen("boundary", {"nitsche"})
                           .advanced(),
                       Parameter::choice("flux", "Flux", {"conormal", "plain"},
                                         "n·D∇u, or n·∇u, which loses accuracy unless D = I.")
                           .shownWhen("boundary", {"nitsche"})
                           .advanced()}},
            .build = buildIga,
            .size = igaSize,
            .usualSolver = "method=p-multigrid",
            .hasGrid = Gridded::Never,
            .methodDefaults = {{"multigrid.smoother", "gauss-seidel"}}};
}

} // namespace solverscope
