#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/methods/multilevel/cycle.h"

// What the builders of multigrid hierarchies share.
namespace solverscope {

/// `smoother`, with the defaults that suit a smoother rather than a solver.
[[nodiscard]] Parameter smootherParameter(const std::string& type);
[[nodiscard]] Parameter levelLimitParameter();
/// The most levels that `levels`, `cycle` and the context allow.
[[nodiscard]] std::size_t levelLimit(const Settings& settings, const MethodContext& context);

struct Transfer {
    SparsePtr prolongation;
    CoarseningPtr coarsening = {};
    /// Coarse entries below this share of the largest are removed, as what is left of exact zeros.
    double noise = 0;
    /// Null for R = Pᵀ.
    SparsePtr restriction = {};
};

/// What the level below `fine` inherits through its prolongation: the null space, the near-null vectors and,
/// if it is on a grid too, the fields.
[[nodiscard]] SystemStructure coarseStructureOf(const Level& fine, const std::optional<Grid>& grid);

/// Appends the level with the matrix R A P, for R = Pᵀ.
void addGalerkinLevel(Hierarchy& levels, const Transfer& transfer, const std::optional<Grid>& grid = {});

/// Builds `smoother` on every level but the coarsest, which gets a direct solver or, if `coarseSweeps` is
/// not 0, so many sweeps; a level that is equipped already stays so.
/// A failure on a coarse level is reported with that level.
void equipLevels(Hierarchy& levels, const Settings& smoother, const MethodContext& context,
                 int coarseSweeps = 0);

/// Each level's A and P, the finest smoother's own matrices, and the complexities.
[[nodiscard]] Anatomy anatomyOf(const Hierarchy& levels);

} // namespace solverscope
