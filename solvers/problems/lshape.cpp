#include "solvers/domain/mesh_domain.h"
#include "solvers/linalg/quadrature.h"
#include "solvers/linalg/scaling.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"
#include "solvers/problems/model_problem.h"

#include <Eigen/LU>
#include <fmt/format.h>

// Problem B of Grosz, "On residual smoothing in ILUM-type preconditioning" (2000). The paper does not give
// the layout of the coefficient k, so the chequerboard here is a stand-in.
namespace solverscope {
namespace {

using ElementMatrix = Eigen::Matrix<double, 8, 8>;

/// The nodes of the serendipity element on [−1, 1]², anticlockwise from the lower left corner.
constexpr std::array<std::array<int, 2>, 8> localNodes = {
    {{-1, -1}, {0, -1}, {1, -1}, {1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}}};

/// Row 0: the values of the shape functions at (ξ, η); rows 1 and 2: their derivatives.
Eigen::Matrix<double, 3, 8> serendipity(double xi, double eta)
{
    Eigen::Matrix<double, 3, 8> shapes;
    for (int k = 0; k < 8; ++k) {
        const auto [a, b] = localNodes.at(k);
        const double u = 1 + a * xi;
        const double v = 1 + b * eta;
        if (a == 0) {
            shapes.col(k) << (1 - xi * xi) * v / 2, -xi * v, (1 - xi * xi) * b / 2;
        } else if (b == 0) {
            shapes.col(k) << u * (1 - eta * eta) / 2, a * (1 - eta * eta) / 2, -eta * u;
        } else {
            shapes.col(k) << u * v * (u + v - 3) / 4, a * v * (2 * u + v - 3) / 4,
                b * u * (u + 2 * v - 3) / 4;
        }
    }
    return shapes;
}

/// ∫ k ∇φ_j·∇φ_i + (c·∇φ_j) φ_i with c = (0.01, 0.01), by 3 × 3 Gauss points.
ElementMatrix elementMatrix(const Eigen::Matrix<double, 8, 2>& places, double k)
{
    static const std::vector<QuadraturePoint> rule = gaussRule(3);
    ElementMatrix matrix = ElementMatrix::Zero();
    for (const QuadraturePoint& s : rule) {
        for (const QuadraturePoint& t : rule) {
            const Eigen::Matrix<double, 3, 8> shapes = serendipity(2 * s.position - 1, 2 * t.position - 1);
            const Eigen::Matrix2d jacobian = shapes.bottomRows<2>().lazyProduct(places);
            const Eigen::Matrix<double, 2, 8> gradients =
                jacobian.inverse().lazyProduct(shapes.bottomRows<2>());
            const double weight = 4 * s.weight * t.weight * std::abs(jacobian.determinant());
            matrix += weight * (k * gradients.transpose().lazyProduct(gradients) +
                                0.01 * shapes.row(0).transpose().lazyProduct(gradients.colwise().sum()));
        }
    }
    return matrix;
}

/// 2m × m elements that wrap round the corner (1, 1). The nodes (a, b), 0 ≤ a ≤ 4m and 0 ≤ b ≤ 2m, are not
/// both odd; b runs fastest.
struct LShape {
    int m;
    double contrast;

    [[nodiscard]] int index(int a, int b) const
    {
        return a / 2 * (3 * m + 2) + (a % 2 == 0 ? b : 2 * m + 1 + b / 2);
    }
    [[nodiscard]] int nodeCount() const { return index(4 * m, 2 * m) + 1; }
    [[nodiscard]] bool isDirichlet(int node) const { return node <= 2 * m || node >= index(4 * m, 0); }
    [[nodiscard]] double coefficient(int e, int f) const
    {
        return (3 * e / m + 3 * f / m) % 2 == 1 ? contrast : 1;
    }

    [[nodiscard]] Mesh::Place place(int a, int b) const
    {
        const double s = a / (2.0 * m);
        const double t = 1 + b / (2.0 * m);
        return {t * std::min(s, 1.0), t * std::min(2 - s, 1.0)};
    }

    [[nodiscard]] double coefficientAt(const Point& p) const
    {
        const double t = std::max(p[0], p[1]);
        const double s = p[0] < p[1] ? p[0] / t : 2 - p[1] / t;
        return coefficient(std::clamp(static_cast<int>(s * m), 0, 2 * m - 1),
                           std::clamp(static_cast<int>((t - 1) * m), 0, m - 1));
    }

    void addElement(int e, int f, Mesh& mesh, std::vector<Triplet>& entries) const
    {
        std::array<int, 8> nodes = {};
        Eigen::Matrix<double, 8, 2> places;
        for (int k = 0; k < 8; ++k) {
            const int a = 2 * e + 1 + localNodes.at(k)[0];
            const int b = 2 * f + 1 + localNodes.at(k)[1];
            nodes.at(k) = index(a, b);
            mesh.vertices[nodes.at(k)] = place(a, b);
            places.row(k) << place(a, b)[0], place(a, b)[1];
        }
        const ElementMatrix matrix = elementMatrix(places, coefficient(e, f));
        for (int k = 0; k < 64; ++k) {
            if (!isDirichlet(nodes.at(k / 8))) {
                entries.push_back({nodes.at(k / 8), nodes.at(k % 8), matrix(k / 8, k % 8)});
            }
        }
        mesh.elements.push_back({nodes[0], nodes[2], nodes[4], nodes[6]});
        for (const auto& [i, j, k] :
             {std::array{7, 0, 1}, {1, 2, 3}, {3, 4, 5}, {5, 6, 7}, {1, 3, 5}, {5, 7, 1}}) {
            mesh.triangles.push_back({nodes.at(i), nodes.at(j), nodes.at(k)});
        }
    }
};

Problem buildLShape(const Settings& settings)
{
    const LShape shape{settings.integer("n"), settings.number("contrast")};
    const int m = shape.m;
    Mesh mesh{std::vector<Mesh::Place>(shape.nodeCount())};
    mesh.edges = {{shape.index(0, 0), shape.index(2 * m, 0), shape.index(4 * m, 0), shape.index(4 * m, 2 * m),
                   shape.index(2 * m, 2 * m), shape.index(0, 2 * m), shape.index(0, 0)}};
    std::vector<Triplet> entries;
    for (int e = 0; e < 2 * m; ++e) {
        checkpoint(e / (2.0 * m));
        for (int f = 0; f < m; ++f) {
            shape.addElement(e, f, mesh, entries);
        }
    }
    for (int node = 0; node < shape.nodeCount(); ++node) {
        if (shape.isDirichlet(node)) {
            entries.push_back({node, node, 1});
        }
    }
    const SparseMatrix unscaled = fromTriplets(shape.nodeCount(), shape.nodeCount(), entries);
    return {.title = fmt::format("L-shape with stand-in jumps, {} × {} elements", 2 * m, m),
            .matrix =
                std::make_shared<Operator>(share(rowsScaled(unscaled, unitRowSumScales(unscaled))),
                                           SystemStructure{std::make_shared<MeshDomain>(std::move(mesh))}),
            .rhs = randomVector(shape.nodeCount(), static_cast<std::uint32_t>(settings.integer("seed"))),
            .coefficient =
                Coefficient{"diffusion k", [shape](const Point& p) { return shape.coefficientAt(p); }}};
}

} // namespace

ProblemKind lShapeKind()
{
    return {
        .about = {"lshape",
                  "L-shape (stand-in)",
                  "Grosz's problem B: quadratic elements on an L-shaped domain. The layout of the jumps "
                  "is a stand-in.",
                  {Parameter::integer("n", "Elements across", 75, {1, 1e5},
                                      "There are twice as many along the L."),
                   Parameter::number("contrast", "Contrast", 1e5, {1e-12, 1e12},
                                     "The second value of the diffusion."),
                   rhsSeedParameter()}},
        .build = buildLShape,
        .size =
            [](const Settings& settings) {
                return ProblemSize{(2 * settings.number("n") + 1) * (3 * settings.number("n") + 2), 16};
            },
        .usualSolver = "method=ilum krylov=gcr",
        .hasGrid = Gridded::Never,
        .methodDefaults = {{"ilum.levels", 10.0}, {"ilum.inverse", "newton"}, {"ilum.drop", "tolerance"}}};
}

} // namespace solverscope
