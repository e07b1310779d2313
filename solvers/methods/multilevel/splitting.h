#pragma once

#include "solvers/core/level.h"

// Choosing the unknowns (C) that are kept on the next level, and those (F) that are not.
namespace solverscope {

enum class PointRole : char { Undecided, Coarse, Fine };
using Splitting = std::vector<PointRole>;

/// Unknown i depends strongly on j if −a_ij ≥ threshold · max_k(−a_ik), with signs taken relative to a_ii.
[[nodiscard]] SparseMatrix strongDependences(const SparseMatrix& a, double threshold);

/// Which of two unknowns that equally many others depend on becomes coarse first.
enum class Ties { FirstCome, LowestIndex };

/// Again and again, the unknown that most others depend on becomes coarse and those others fine. On one
/// process, this alone is HMIS. Ruge and Stüben, "Algebraic multigrid" (1987).
[[nodiscard]] Splitting firstPass(const SparseMatrix& dependences, Ties ties);
/// Makes sure that two strongly coupled fine unknowns depend on a common coarse one.
void secondPass(const SparseMatrix& dependences, Splitting& roles);

/// Each unknown that outweighs its undecided neighbours becomes coarse, all at once. De Sterck, Yang and
/// Heys, "Reducing complexity in parallel algebraic multigrid preconditioners" (2006).
[[nodiscard]] Splitting pmisSplitting(const SparseMatrix& dependences);

[[nodiscard]] CoarseningPtr coarseningOf(const Splitting& roles);

} // namespace solverscope
