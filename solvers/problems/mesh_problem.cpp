#include "solvers/core/problem.h"
#include "solvers/io/mesh_file.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/rigid_body_modes.h"
#include "solvers/problems/simplex_elements.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

/// A thick pipe that runs along x, bends by a right angle and goes on along y, with so many cells through its
/// wall.
Volume pipeElbow(int layers)
{
    const int around = 8 * layers;
    const int along = 12 * layers;
    const auto vertex = [&](int k, int j, int i) { return (k * around + j % around) * (layers + 1) + i; };
    constexpr double straight = 2.5;
    constexpr double bend = 2;
    constexpr double rightAngle = std::numbers::pi / 2;
    MeshCells mesh;
    for (int own = 0; own < vertex(along + 1, 0, 0); ++own) {
        const int i = own % (layers + 1);
        const int j = own / (layers + 1) % around;
        const int k = own / (layers + 1) / around;
        const double length = (straight + bend * rightAngle + 1) * k / along;
        const double turn = std::clamp((length - straight) / bend, 0.0, rightAngle);
        const Complex across = std::polar(0.5 + 0.5 * i / layers, 4 * rightAngle * j / around);
        const double radius = bend + across.real();
        mesh.vertices.push_back(
            {std::min(length, straight) + radius * std::sin(turn),
             bend - radius * std::cos(turn) + std::max(0.0, length - straight - bend * rightAngle),
             across.imag()});
        if (i < layers && k < along) {
            mesh.cells.push_back({MeshCells::Shape::Hexahedron,
                                  {vertex(k, j, i), vertex(k, j, i + 1), vertex(k, j + 1, i + 1),
                                   vertex(k, j + 1, i), vertex(k + 1, j, i), vertex(k + 1, j, i + 1),
                                   vertex(k + 1, j + 1, i + 1), vertex(k + 1, j + 1, i)}});
        }
    }
    return volumeOf(std::move(mesh), Source("elbow"));
}

/// Those at one end of the box, as "x-low" names it. A rounded end gives as deep a cap as it takes to hold
/// the body.
Ordering verticesAtEnd(const Volume& mesh, const std::string& end)
{
    const int axis = end[0] - 'x';
    const auto [low, high] = boundsOf(mesh.vertices);
    Ordering corners;
    for (const auto& triangle : mesh.skin) {
        corners.insert(corners.end(), triangle.begin(), triangle.end());
    }
    const auto depthOf = [&, axis, low = low, high = high](int vertex) {
        return end.ends_with("low") ? mesh.vertices[vertex].at(axis) - low.at(axis)
                                    : high.at(axis) - mesh.vertices[vertex].at(axis);
    };
    std::ranges::sort(corners, {}, [&](int vertex) { return std::pair(depthOf(vertex), vertex); });
    corners.erase(std::ranges::unique(corners).begin(), corners.end());
    const std::size_t least = std::min<std::size_t>(mesh.isPlanar() ? 2 : 4, corners.size());
    const double depth = depthOf(corners[least - 1]) + 1e-6 * (high.at(axis) - low.at(axis));
    std::erase_if(corners, [&](int vertex) { return depthOf(vertex) > depth; });
    return corners;
}

/// "boundary", or an end.
std::string heldPartOf(const Volume& mesh, const Settings& settings)
{
    std::string asked = settings.text("fixed");
    if (asked.starts_with('z') && mesh.isPlanar()) {
        throw InputError(settings.key("fixed"), "this mesh is planar, so it has no end in z; choose another");
    }
    if (asked != "auto") {
        return asked;
    }
    if (settings.text("equation") == "poisson" && !mesh.boundary().empty()) {
        return "boundary";
    }
    const auto [low, high] = boundsOf(mesh.vertices);
    Index longest = 0;
    (Eigen::Vector3d::Map(high.data()) - Eigen::Vector3d::Map(low.data())).maxCoeff(&longest);
    return "xyz"[longest] + std::string("-low");
}

SystemStructure structureOfBody(const DomainPtr& domain)
{
    const auto modes = [domain] {
        DenseMatrix places =
            DenseMatrix::NullaryExpr(domain->nodeCount(), domain->dim(),
                                     [&](Index node, Index d) { return domain->position(node).at(d); });
        places.rowwise() -= Eigen::RowVectorXd(places.colwise().mean());
        return rigidBodyModes(places / places.cwiseAbs().maxCoeff());
    };
    SystemStructure structure{.domain = domain,
                              .fields = {"u", "v", "w"},
                              .nearNullVectors = modes,
                              .meaning = Meaning::Displacement,
                              .modesName = "rigid-body modes"};
    structure.fields.resize(domain->dim());
    return structure;
}

Problem buildOnMesh(const Settings& settings)
{
    const std::string path = settings.text("path");
    if (path.empty()) {
        throw InputError(settings.key("path"), "no file is chosen; give the path of a mesh");
    }
    Volume mesh = path == "elbow" ? pipeElbow(settings.integer("n")) : readMesh(path);
    const bool isElastic = settings.text("equation") == "elasticity";
    if (isElastic && mesh.tetrahedra.empty() && !mesh.isPlanar()) {
        throw InputError(settings.key("equation"),
                         "this mesh is a surface in space, and elasticity needs solid cells or the plane z = "
                         "0; mesh the volume, or choose poisson");
    }
    const std::string part = heldPartOf(mesh, settings);
    const Ordering held = part == "boundary" ? mesh.boundary() : verticesAtEnd(mesh, part);
    ElementSystem system =
        assembleLinearElements(mesh, held, isElastic ? std::optional(settings.number("nu")) : std::nullopt);
    if (system.unusedVertices == std::ssize(mesh.vertices)) {
        throw InputError(harmless(path), "all of its cells are flat");
    }
    std::vector<std::string> notes = {fmt::format(
        "{} of the {} vertices are held at zero, {}; {} chooses others.", formatCount(std::ssize(held)),
        formatCount(std::ssize(mesh.vertices)),
        part == "boundary" ? "on the boundary" : "at the " + part.substr(2) + " end in " + part[0],
        settings.key("fixed"))};
    if (system.unusedVertices > 0) {
        notes.push_back(fmt::format("Of the vertices, {} are no corner of a cell, and stay at zero. Elements "
                                    "of higher order count as linear.",
                                    formatCount(system.unusedVertices)));
    }
    if (system.flatSimplices > 0) {
        notes.push_back(fmt::format("The mesh has {} without a volume, which do not count.",
                                    formatCount(system.flatSimplices, "cell")));
    }
    const DomainPtr domain = volumeDomain(std::move(mesh));
    return {.title = fmt::format("{} on {}", isElastic ? "Elasticity" : "Poisson's equation",
                                 path == "elbow" ? "a pipe elbow" : harmless(fileName(path))),
            .matrix = std::make_shared<Operator>(system.stiffness, isElastic ? structureOfBody(domain)
                                                                             : SystemStructure{domain}),
            .rhs = std::move(system.load),
            .notes = notes};
}

} // namespace

ProblemKind meshKind()
{
    Parameter path = Parameter::path("path", "Mesh", "A built-in pipe elbow, or a .msh, .vtu or .vtk file.")
                         .withDefault("elbow");
    path.choices = {"elbow"};
    return {.about = {"mesh",
                      "Mesh",
                      "Poisson's equation or elasticity, with linear elements on the mesh of a real part.",
                      {path,
                       Parameter::integer("n", "Cells in the wall", 3, {1, 24},
                                          "The elbow has 8 times as many round it, and 12 times along it.")
                           .shownWhen("path", {"elbow"}),
                       Parameter::choice("equation", "Equation", {"poisson", "elasticity"},
                                         "−Δu = 1, or the body under its weight."),
                       Parameter::number("nu", "Poisson's ratio ν", 0.3, {-0.99, 0.49999},
                                         "Towards 0.5 the material becomes incompressible.")
                           .shownWhen("equation", {"elasticity"}),
                       Parameter::choice(
                           "fixed", "Held at zero",
                           {"auto", "boundary", "x-low", "x-high", "y-low", "y-high", "z-low", "z-high"},
                           "The whole boundary, or one end. Auto holds the boundary for Poisson's equation, "
                           "and the low end of a body's longest side.")}},
            .build = buildOnMesh,
            .usualSolver = "method=amg method.coarsening=aggregation krylov=cg",
            .hasGrid = Gridded::Never};
}

} // namespace solverscope
