#pragma once

#include "solvers/core/operator.h"

// What can be read off a matrix without solving anything.
namespace solverscope {

struct Anisotropy {
    /// The ratio of the strong diffusion to the weak.
    double ratio = 1;
    /// The strong direction, in degrees from x towards y, within [0, 180).
    double angle = 0;
    /// The axis nearest to it.
    int axis = 0;
    /// Whether another axis is the strong one in a good part of the grid.
    bool turns = false;
};

/// From the second moments of the stencils, at the median of a sample of inner nodes. It needs a scalar grid.
[[nodiscard]] Anisotropy anisotropyOf(const Operator& a);

/// Σ|a_ij − a_ji| / Σ|a_ij + a_ji| off the diagonal. It is half the cell Péclet number for central
/// differences, and approaches 1 for upwind ones.
[[nodiscard]] double skewShareOf(const SparseMatrix& a);

/// Whether the diagonal dominates each row, and each row leads along its entries to one where it does so
/// strictly, or to an anchor. A with its anchors held is then regular: Shivakumar and Chew, "A sufficient
/// condition for nonvanishing of determinants" (1974).
[[nodiscard]] bool isChainDominant(const SparseMatrix& a, const Ordering& anchors);

/// The number of rows without a nonzero entry or, if that is greater, of columns.
[[nodiscard]] Index emptyLinesOf(const SparseMatrix& a);
[[nodiscard]] Ordering emptyRowsOf(const SparseMatrix& a);
/// "row 101 and 1 other are empty"; empty if no row and no column is.
[[nodiscard]] std::string describeEmptyLines(const Operator& a);
/// The least and the greatest of the largest entries of the rows that have any.
[[nodiscard]] std::pair<double, double> rangeOfRowSizes(const SparseMatrix& a);

struct Jump {
    double ratio = 1;
    Index row = 0;
};

/// The largest ratio between the diagonal entries of two coupled rows.
[[nodiscard]] Jump largestJumpOf(const SparseMatrix& a);

/// The largest ratio between the sizes of two rows, or of two columns.
[[nodiscard]] double scaleSpreadOf(const SparseMatrix& a);

/// For each row, Σ a_ij over Σ |a_ij|, taken with the sign of its diagonal.
[[nodiscard]] Eigen::ArrayXd relativeRowSumsOf(const SparseMatrix& a);

} // namespace solverscope
