#pragma once

#include "solvers/multilevel/cycle.h"

// What the builders of multigrid hierarchies share.
namespace solverscope {

/// `smoother`, with the defaults that suit a smoother rather than a solver.
[[nodiscard]] Parameter smootherParameter(const std::string& type);
[[nodiscard]] Parameter levelLimitParameter();
/// The most levels that `levels` and `cycle` allow.
[[nodiscard]] std::size_t levelLimit(const Settings& settings);

/// Appends the level with the matrix R A P, for R = Pᵀ.
void addGalerkinLevel(Hierarchy& levels, SparsePtr prolongation, std::optional<Grid> grid = {});

/// Builds `smoother` on every level but the coarsest, which gets a direct solver or, if `coarseSweeps` is
/// not 0, so many sweeps.
/// A failure on a coarse level is reported with that level.
void equipLevels(Hierarchy& levels, const Settings& smoother, const MethodContext& context,
                 int coarseSweeps = 0);

/// Each level's A and P, the finest smoother's own matrices, and the complexities.
[[nodiscard]] Anatomy anatomyOf(const Hierarchy& levels);

} // namespace solverscope
