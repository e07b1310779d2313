#include "solvers/core/errors.h"
#include "solvers/multilevel/grid_transfer.h"
#include "solvers/multilevel/hierarchy.h"
#include "solvers/multilevel/matrix_dependent.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace solverscope {
namespace {

/// The settings of geometric multigrid, with every `auto` decided.
class GeometricCoarsening {
public:
    GeometricCoarsening(const Settings& settings, const MethodContext& context)
        : m_problem(context.problem), m_transfer(settings.text("transfer"))
    {
        const Grid& grid = context.requireGrid(settings, "geometric multigrid");
        if (m_transfer == "seven-point" || m_transfer == "matrix-dependent") {
            std::ignore = context.requireScalarGrid(settings, "the " + m_transfer + " transfer", 2);
        }
        m_keepsEnds = m_transfer == "matrix-dependent" || settings.text("coarsening") == "ends";
        m_isRediscretised = decideOnRediscretising(settings, grid);
        const int asked = settings.integer("coarsest");
        const int usual = m_keepsEnds ? 5 : 1;
        // A singular problem on a single node is the equation 0 = 0.
        m_coarsest = std::max(asked == 0 ? usual : asked, context.matrix->isSingular() ? 3 : 1);
    }

    [[nodiscard]] bool canCoarsen(const Grid& grid) const
    {
        return std::max({grid.size(0), grid.size(1), grid.size(2)}) > m_coarsest;
    }

    void addLevel(Hierarchy& levels) const
    {
        Level& fine = levels.back();
        const Grid& grid = *fine.matrix->grid();
        if (!m_isRediscretised) {
            const Grid coarse = everySecondNode(grid, m_keepsEnds ? 0 : 1, m_coarsest);
            addGalerkinLevel(levels, share(prolongation(*fine.matrix, coarse)), coarse);
            return;
        }
        // Pᵀ sums over (H/h)^dim nodes, and the coarse rows are scaled by H² where the fine ones are by h².
        const Grid coarse = uniformlyHalved(grid);
        const double ratio = coarse.axes[0].spacing() / grid.axes[0].spacing();
        fine.prolongation = share(prolongation(*fine.matrix, coarse));
        fine.restriction = share(std::pow(ratio, 2 - grid.dim) * transposed(*fine.prolongation));
        levels.push_back({std::make_shared<Operator>(m_problem->discretise(coarse))});
    }

private:
    [[nodiscard]] bool decideOnRediscretising(const Settings& settings, const Grid& grid) const
    {
        const bool isPossible = m_problem != nullptr && m_problem->discretise && !m_keepsEnds;
        const std::string choice = settings.text("coarse");
        if (choice == "rediscretised" && !isPossible) {
            throw InputError(settings.key("coarse"),
                             "this problem or this transfer has no rediscretised levels; use galerkin");
        }
        const GridAxis& axis = grid.axes[0];
        const auto cells =
            static_cast<unsigned>(axis.size() + (axis.boundary == Boundary::Dirichlet ? 1 : 0));
        const bool levelsAreNested = axis.boundary != Boundary::Neumann && std::has_single_bit(cells);
        return choice == "rediscretised" ||
               (choice == "auto" && isPossible && m_problem->suitsRediscretisation && levelsAreNested &&
                m_transfer == "bilinear");
    }

    [[nodiscard]] SparseMatrix prolongation(const Operator& fine, const Grid& coarse) const
    {
        if (m_transfer == "matrix-dependent") {
            return matrixDependentProlongation(fine, coarse);
        }
        const bool onTriangles = m_transfer == "seven-point" && coarse.dim == 2;
        return onTriangles ? sevenPointProlongation(*fine.grid(), coarse)
                           : multilinearProlongation(*fine.grid(), coarse);
    }

    const Problem* m_problem;
    std::string m_transfer;
    bool m_keepsEnds = false;
    bool m_isRediscretised = false;
    int m_coarsest = 1;
};

MethodPtr buildGeometric(const Settings& settings, const MethodContext& context)
{
    const GeometricCoarsening coarsening(settings, context);
    Hierarchy levels = {{context.matrix}};
    while (levels.size() < levelLimit(settings) && coarsening.canCoarsen(*levels.back().matrix->grid())) {
        coarsening.addLevel(levels);
    }
    const bool isTwoGrid = settings.text("cycle") == "two-grid";
    equipLevels(levels, settings.part("smoother"), context,
                isTwoGrid ? 0 : settings.integer("coarse-sweeps"));
    const std::string transfer = settings.text("transfer");
    return std::make_shared<Cycle>(transfer == "bilinear" ? "" : transfer, std::move(levels),
                                   CycleShape::from(settings, context));
}

std::vector<Parameter> geometricParameters()
{
    std::vector<Parameter> parameters = CycleShape::parameters();
    parameters.insert(parameters.begin(), smootherParameter("red-black"));
    parameters.insert(
        parameters.end(),
        {Parameter::choice("transfer", "Transfer", {"bilinear", "seven-point", "matrix-dependent"},
                           "The prolongation P: linear in each direction, linear on triangles, or from the "
                           "matrix. Restriction is Pᵀ."),
         Parameter::choice("coarse", "Coarse matrix", {"auto", "galerkin", "rediscretised"},
                           "Pᵀ A P, or the equation discretised again; auto does that for constant diffusion "
                           "on nested grids with bilinear transfer."),
         Parameter::choice("coarsening", "Coarse nodes", {"interior", "ends"},
                           "The second, fourth, … node (31 → 15), or the first, third, … (33 → 17), as "
                           "matrix-dependent transfer always takes.")
             .advanced(),
         levelLimitParameter(),
         Parameter::integer(
             "coarsest", "Coarsest size", 0, {0, 1e4},
             "Coarsening ends at this many unknowns a direction; 0 means 1, or 5 if the ends are kept.")
             .advanced(),
         Parameter::integer("coarse-sweeps", "Coarsest sweeps", 0, {0, 1000},
                            "Smoothing steps on the coarsest level; 0 solves it directly.")
             .advanced()});
    return parameters;
}

} // namespace

MethodKind multigridKind()
{
    return {.about = {"multigrid", "Geometric multigrid", "Smooths, and corrects from ever coarser grids.",
                      geometricParameters()},
            .build = buildGeometric,
            .canSmooth = false};
}

MethodKind mgd9vKind()
{
    return {.about = {"mgd9v", "MGD9V (black box)",
                      "De Zeeuw's preset of geometric multigrid: ILLU, matrix-dependent transfer and the "
                      "sawtooth cycle.",
                      withDefaults(geometricParameters(), {{"smoother", "illu"},
                                                           {"pre", 0.0},
                                                           {"transfer", "matrix-dependent"},
                                                           {"coarsening", "ends"},
                                                           {"coarse-sweeps", 9.0}})},
            .build = buildGeometric,
            .canSmooth = false};
}

} // namespace solverscope
