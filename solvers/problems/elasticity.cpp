#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"
#include "solvers/problems/rigid_body_modes.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

/// Corner k of a cell, whose bits are its steps along the axes.
Node cellCorner(int k)
{
    return {k % 2, k / 2 % 2, k / 4};
}

/// Component i of corner a couples to component j of corner b by ∫ λ ∂ᵢφ_a ∂ⱼφ_b + μ ∂ⱼφ_a ∂ᵢφ_b + μ δᵢⱼ
/// ∇φ_a·∇φ_b, for a Young's modulus of 1. Two Gauss points a direction are exact.
DenseMatrix cellStiffness(int dim, double h, double poissonsRatio)
{
    const double lambda = poissonsRatio / ((1 + poissonsRatio) * (1 - 2 * poissonsRatio));
    const double mu = 1 / (2 + 2 * poissonsRatio);
    const int corners = 1 << dim;
    const int size = dim * corners;
    DenseMatrix stiffness = DenseMatrix::Zero(size, size);
    for (int point = 0; point < corners; ++point) {
        const DenseMatrix gradients = DenseMatrix::NullaryExpr(dim, corners, [&](Index i, Index a) {
            const Node corner = cellCorner(static_cast<int>(a));
            double value = (2 * corner.at(i) - 1) / h;
            for (int d = 0; d < dim; ++d) {
                value *= d == i ? 1
                                : 0.5 + (corner.at(d) == cellCorner(point).at(d) ? 0.5 : -0.5) /
                                            std::numbers::sqrt3;
            }
            return value;
        });
        stiffness += DenseMatrix::NullaryExpr(size, size, [&](Index row, Index column) {
            const auto a = gradients.col(row / dim);
            const auto b = gradients.col(column / dim);
            const Index i = row % dim;
            const Index j = column % dim;
            return lambda * a[i] * b[j] + mu * a[j] * b[i] + (i == j ? mu * a.dot(b) : 0);
        });
    }
    return stiffness * std::pow(h, dim) / corners;
}

/// The clamped nodes at x = 0 are left out.
Grid beamGrid(int dim, int cells)
{
    Grid grid{.dim = dim};
    for (int d = 0; d < dim; ++d) {
        GridAxis& axis = grid.axes.at(d);
        axis = {{},
                {d == 0 ? Boundary::Dirichlet : Boundary::Neumann, Boundary::Neumann},
                0,
                d == 0 ? 4.0 : 1.0,
                std::string(1, "xyz"[d])};
        for (int k = d == 0 ? 1 : 0; k <= (d == 0 ? 4 * cells : cells); ++k) {
            axis.positions.push_back(static_cast<double>(k) / cells);
        }
    }
    return grid;
}

/// Adds to one row what the cell contributes of which `node` is corner `own`; false if there is no such cell.
bool addCellToRow(const Grid& grid, const DenseMatrix& stiffness, const Node& node, int own, int component,
                  WorkRow& row)
{
    const Node origin = node - cellCorner(own);
    const int corners = 1 << grid.dim;
    if (!grid.contains(origin + unitOffset(0)) || !grid.contains(origin + cellCorner(corners - 1))) {
        return false;
    }
    for (int k = 0; k < stiffness.cols(); ++k) {
        if (const Node other = origin + cellCorner(k / grid.dim); grid.contains(other)) {
            row.add(static_cast<int>(grid.index(other)) * grid.dim + k % grid.dim,
                    stiffness(own * grid.dim + component, k));
        }
    }
    return true;
}

Problem buildElasticity(const Settings& settings)
{
    const int dim = std::stoi(settings.text("dim"));
    const double h = 1 / settings.number("n");
    const Grid grid = beamGrid(dim, settings.integer("n"));
    const DenseMatrix stiffness = cellStiffness(dim, h, settings.number("nu"));
    const Index size = dim * grid.nodeCount();
    SparseBuilder builder(size, size, size * (dim == 2 ? 18 : 81));
    WorkRow row(size);
    Vector load = Vector::Zero(size);
    for (Index i = 0; i < size; ++i) {
        const auto component = static_cast<int>(i % dim);
        for (int own = 0; own < 1 << dim; ++own) {
            if (addCellToRow(grid, stiffness, grid.node(i / dim), own, component, row) &&
                component == dim - 1) {
                load[i] -= std::pow(h / 2, dim);
            }
        }
        builder.finishRow(row);
    }
    const SparseMatrix a = builder.take();
    const auto modes = [grid] {
        return rigidBodyModes(DenseMatrix::NullaryExpr(grid.nodeCount(), grid.dim, [&](Index node, Index d) {
            return grid.position(grid.node(node)).at(d);
        }));
    };
    SystemStructure structure{.domain = gridDomain(grid),
                              .fields = {"u", "v", "w"},
                              .nearNullVectors = modes,
                              .meaning = Meaning::Displacement,
                              .modesName = "rigid-body modes"};
    structure.fields.resize(dim);
    return {.title = fmt::format("Elastic beam, ν = {}, {}", formatNumber(settings.number("nu"), 6),
                                 grid.describe()),
            .matrix = std::make_shared<Operator>(share(pruned(a, 1e-13 * largestMagnitude(a))),
                                                 std::move(structure)),
            .rhs = load};
}

} // namespace

ProblemKind elasticityKind()
{
    return {.about = {"elasticity",
                      "Elastic beam",
                      "A beam of 4 × 1 (× 1), clamped at one end and bent by its weight, with bilinear or "
                      "trilinear elements.",
                      {Parameter::choice("dim", "Dimensions", {"2", "3"}, "In two, it is plane strain."),
                       Parameter::integer("n", "Cells across", 8, {1, 1e6},
                                          "There are four times as many along it."),
                       Parameter::number("nu", "Poisson's ratio ν", 0.3, {-0.99, 0.49999},
                                         "Towards 0.5 the material becomes incompressible.")}},
            .build = buildElasticity,
            .size =
                [](const Settings& settings) {
                    const double dim = std::stod(settings.text("dim"));
                    return ProblemSize{4 * dim * settings.number("n") *
                                           std::pow(settings.number("n") + 1, dim - 1),
                                       dim * std::pow(3, dim)};
                },
            .usualSolver = "method=amg method.coarsening=aggregation krylov=cg"};
}

} // namespace solverscope
