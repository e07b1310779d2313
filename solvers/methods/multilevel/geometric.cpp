#include "solvers/linalg/wavelet.h"
#include "solvers/methods/multilevel/block_transfer.h"
#include "solvers/methods/multilevel/detail_correction.h"
#include "solvers/methods/multilevel/grid_transfer.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/linewise_intergrid.h"
#include "solvers/methods/multilevel/matrix_dependent.h"
#include "solvers/platform/errors.h"

#include "solvers/methods/multilevel/gridless_cycles.h"
#include <algorithm>
#include <bit>
#include <cmath>

namespace solverscope {
namespace {

/// The settings of geometric multigrid, with every `auto` decided.
class GeometricCoarsening {
public:
    GeometricCoarsening(const Settings& settings, const MethodContext& context)
        : m_problem(context.problem), m_perNode(context.matrix->unknownsPerNode()),
          m_transfer(settings.text("transfer"))
    {
        const Grid& grid = *context.matrix->grid();
        if (m_transfer == "seven-point" || m_transfer == "matrix-dependent") {
            context.require(Needs::scalarGrid(2), settings, "the " + m_transfer + " transfer");
        }
        if (m_transfer == "haar" || m_transfer == "daubechies") {
            m_filter = daubechiesFilter(m_transfer == "haar" ? 2 : std::stoi(settings.text("taps")));
            m_block = 2;
            m_detailAxis = detailAxisOf(settings, grid);
        } else if (m_transfer == "aggregation") {
            m_block = settings.integer("block");
        }
        const bool beginsOnBoundary =
            grid.axes[0].positions.front() == grid.axes[0].low && !grid.isPeriodic();
        m_keepsEnds =
            m_block == 0 && (m_transfer == "matrix-dependent" || settings.text("coarsening") == "ends" ||
                             (settings.text("coarsening") == "auto" && beginsOnBoundary));
        m_isRediscretised = decideOnRediscretising(settings, grid);
        const int asked = settings.integer("coarsest");
        const int usual = m_keepsEnds ? 5 : 1;
        // A singular problem on a single node is the equation 0 = 0.
        m_coarsest = std::max(asked == 0 ? usual : asked,
                              context.matrix->nullSpace().right.containsConstants() ? 3 : 1);
    }

    [[nodiscard]] bool canCoarsen(const Grid& grid) const
    {
        return std::max({grid.size(0), grid.size(1), grid.size(2)}) > m_coarsest;
    }

    void addLevel(Hierarchy& levels) const
    {
        Level& fine = levels.back();
        const Grid& grid = *fine.matrix->grid();
        fine.isMultilinear = m_transfer == "bilinear" && m_perNode == 1;
        fine.isGalerkin = !m_isRediscretised;
        if (m_block > 0) {
            const Grid coarse = gridOfBlocks(grid, m_block, m_coarsest);
            addGalerkinLevel(levels, blockTransfer(grid, coarse), coarse);
            return;
        }
        if (!m_isRediscretised) {
            const Grid coarse = everySecondNode(grid, m_keepsEnds ? 0 : 1, m_coarsest);
            if (StencilIntergrid::suits(*fine.matrix, coarse)) {
                addStencilLevel(levels, coarse);
            } else {
                addGalerkinLevel(levels, {forEachField(prolongation(*fine.matrix, coarse))}, coarse);
            }
            return;
        }
        // Pᵀ sums over (H/h)^dim nodes, and the coarse rows are scaled by H² where the fine ones are by h².
        const Grid coarse = uniformlyHalved(grid);
        const double ratio = coarse.axes[0].spacing() / grid.axes[0].spacing();
        const double scale = std::pow(ratio, 2 - grid.dim);
        if (m_transfer == "bilinear") {
            fine.intergrid = multilinearIntergrid(grid, coarse, scale);
        } else {
            const SparsePtr p = share(prolongation(*fine.matrix, coarse));
            fine.intergrid = sparseIntergrid(p, share(scale * transposed(*p)));
        }
        SystemStructure structure = coarseStructureOf(fine, coarse);
        structure.nullSpace.reset(); // An equation that is discretised anew has exact row sums.
        levels.push_back({std::make_shared<Operator>(m_problem->discretise(coarse), std::move(structure))});
    }

    [[nodiscard]] std::optional<int> waveletTaps() const
    {
        return m_filter.size() > 0 ? std::optional(static_cast<int>(m_filter.size())) : std::nullopt;
    }

    /// The wavelet's details along the weak direction, as a space to correct from; null if there are none.
    [[nodiscard]] SparsePtr detailsOf(const Grid& fine, const Grid& coarse) const
    {
        const bool hasDetails = m_detailAxis && coarse.size(*m_detailAxis) < fine.size(*m_detailAxis);
        return hasDetails ? forEachField(waveletProlongation(fine, coarse, m_filter, m_detailAxis)) : nullptr;
    }

private:
    /// Each field is interpolated by itself.
    [[nodiscard]] SparsePtr forEachField(SparseMatrix&& betweenNodes) const
    {
        return m_perNode == 1 ? share(std::move(betweenNodes))
                              : share(kronecker(betweenNodes, diagonalMatrix(Vector::Ones(m_perNode))));
    }

    /// Adds the level that `addGalerkinLevel` would add, with the tuned kernels.
    void addStencilLevel(Hierarchy& levels, const Grid& coarse) const
    {
        const Operator& a = *levels.back().matrix;
        const int first = m_keepsEnds ? 0 : 1;
        const auto intergrid = std::make_shared<const StencilIntergrid>(
            *a.grid(), coarse, first,
            m_transfer == "matrix-dependent"
                ? matrixDependentWeights(*a.stencil(), coarse)
                : StencilIntergrid::weightsOf(prolongation(a, coarse), *a.grid(), coarse, first));
        levels.back().intergrid = intergrid;
        levels.push_back({std::make_shared<Operator>(intergrid->galerkin(*a.stencil()),
                                                     coarseStructureOf(levels.back(), coarse))});
    }

    static std::optional<int> detailAxisOf(const Settings& settings, const Grid& grid)
    {
        const std::string name = settings.text("detail");
        for (int d = 0; d < grid.dim; ++d) {
            if (grid.axes[d].name == name) {
                return d;
            }
        }
        if (name != "none") {
            throw InputError(settings.key("detail"),
                             "this grid has no direction " + name + "; choose none or x");
        }
        return std::nullopt;
    }

    [[nodiscard]] Transfer blockTransfer(const Grid& fine, const Grid& coarse) const
    {
        const auto blocks = std::make_shared<const Coarsening>(blocksOf(fine, coarse, m_block, m_perNode));
        if (m_filter.size() == 0) {
            return {share(piecewiseConstant(*blocks, coarse.nodeCount() * m_perNode)), blocks};
        }
        return {forEachField(waveletProlongation(fine, coarse, m_filter)),
                m_filter.size() == 2 ? blocks : nullptr, 1e-13};
    }

    [[nodiscard]] bool decideOnRediscretising(const Settings& settings, const Grid& grid) const
    {
        const bool isPossible = m_problem != nullptr && m_problem->discretise && !m_keepsEnds && m_block == 0;
        const std::string choice = settings.text("coarse");
        if (choice == "rediscretised" && !isPossible) {
            throw InputError(settings.key("coarse"),
                             "this problem or this transfer has no rediscretised levels; use galerkin");
        }
        const GridAxis& axis = grid.axes[0];
        const auto cells = static_cast<unsigned>(axis.size() + (axis.is(Boundary::Dirichlet) ? 1 : 0));
        const bool levelsAreNested = !axis.is(Boundary::Neumann) && std::has_single_bit(cells);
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
    int m_perNode;
    std::string m_transfer;
    bool m_keepsEnds = false;
    /// The cells a direction that make one coarse cell; 0 for the transfers between nodes.
    int m_block = 0;
    Vector m_filter;
    std::optional<int> m_detailAxis;
    bool m_isRediscretised = false;
    int m_coarsest = 1;
};

MethodPtr cycleFor(const OperatorPtr& a, std::size_t mostLevels, const GeometricCoarsening& coarsening,
                   const Settings& settings, const MethodContext& context)
{
    Hierarchy levels = {{a}};
    while (levels.size() < mostLevels && coarsening.canCoarsen(*levels.back().matrix->grid())) {
        coarsening.addLevel(levels);
        Level& fine = levels[levels.size() - 2];
        const Grid& coarse = *levels.back().matrix->grid();
        if (const SparsePtr details = coarsening.detailsOf(*fine.matrix->grid(), coarse)) {
            fine.detail = detailCorrection(fine.matrix, details, coarse, [&](const OperatorPtr& onDetails) {
                return cycleFor(onDetails, mostLevels + 1 - levels.size(), coarsening, settings, context);
            });
        }
    }
    const bool endsExactly = settings.text("cycle") == "two-grid" || context.exactLevel;
    equipLevels(levels, settings.part("smoother"), context,
                endsExactly ? 0 : settings.integer("coarse-sweeps"));
    std::string name =
        settings.text("transfer") == "daubechies" ? "D" + settings.text("taps") : settings.text("transfer");
    name += levels.front().detail ? " with details" : "";
    return std::make_shared<Cycle>(name == "bilinear" ? "" : name, std::move(levels),
                                   CycleShape::from(settings, context), coarsening.waveletTaps());
}

MethodPtr buildGeometric(const Settings& settings, const MethodContext& context)
{
    if (context.matrix->grid() == nullptr) {
        return cycleWithoutGrid(settings, context);
    }
    return cycleFor(context.matrix, levelLimit(settings, context), GeometricCoarsening(settings, context),
                    settings, context);
}

std::vector<Parameter> geometricParameters()
{
    std::vector<Parameter> parameters = CycleShape::parameters();
    parameters.insert(parameters.begin(), smootherParameter("red-black"));
    parameters.insert(
        parameters.end(),
        {Parameter::choice(
             "transfer", "Transfer",
             {"bilinear", "seven-point", "matrix-dependent", "aggregation", "haar", "daubechies"},
             "The prolongation P: linear in each direction or on triangles, from the matrix, constant on "
             "blocks of cells, or a wavelet's low band, which needs no grid. Restriction is Pᵀ."),
         Parameter::integer("block", "Block size", 2, {2, 8}, "The cells a direction that are merged.")
             .shownWhen("transfer", {"aggregation"}),
         Parameter::choice("taps", "Filter taps", {"4", "6", "12", "20"},
                           "The length of the wavelet's filter; smooth with ILU, as the stencils widen.")
             .shownWhen("transfer", {"daubechies"}),
         Parameter::choice(
             "detail", "Details along", {"none", "x", "y", "z"},
             "Also corrects from the wavelet's high band along this direction of weak coupling.")
             .shownWhen("transfer", {"haar", "daubechies"}),
         Parameter::choice("coarse", "Coarse matrix", {"auto", "galerkin", "rediscretised"},
                           "Pᵀ A P, or the equation discretised again; auto does that for constant diffusion "
                           "on nested grids with bilinear transfer."),
         Parameter::choice(
             "coarsening", "Coarse nodes", {"interior", "ends", "auto"},
             "The second, fourth, … node (31 → 15), or the first, third, … (33 → 17), as "
             "matrix-dependent transfer always takes; auto does so if the first lies on the boundary.")
             .advanced(),
         levelLimitParameter(),
         Parameter::integer("coarsest", "Coarsest size", 0, {0, 1e4},
                            "Coarsening ends at this many unknowns a direction; 0 means 1, 5 if the ends are "
                            "kept, or 16 without a grid.")
             .zeroMeans("auto")
             .advanced(),
         Parameter::integer("coarse-sweeps", "Coarsest sweeps", 0, {0, 1000},
                            "Smoothing steps on the coarsest level; 0 solves it directly.")
             .zeroMeans("direct")
             .advanced()});
    return parameters;
}

} // namespace

MethodKind multigridKind()
{
    return {
        .about = {"multigrid", "Geometric multigrid",
                  "Smooths, and corrects from ever coarser grids, or from splines on ever fewer elements.",
                  geometricParameters()},
        .build = buildGeometric,
        .canSmooth = false,
        .needs = {.grid = true, .doesWithoutGrid = hasCycleWithoutGrid},
        .petsc = petscGamg};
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
            .canSmooth = false,
            .needs = {.grid = true},
            .petsc = petscGamg};
}

} // namespace solverscope
