#pragma once

#include "solvers/analysis/pattern.h"
#include "widgets/plot/figure.h"

// Drawing a sparsity pattern. Entry (i, j), counted from 1, is the unit square about the point (j, i).
namespace solverscope {

struct PatternColours {
    /// By sign and size if true; otherwise the entries of A in one colour and fill in another.
    bool byValue = false;
    /// The colour scale reaches over `decades` below `largest`, for either sign.
    double largest = 1;
    double decades = 1;

    [[nodiscard]] ColourScale scale() const;
    [[nodiscard]] QColor of(const PatternBin& bin, const Theme& theme) const;
};

inline constexpr Ink entryInk = Ink::Blue;
inline constexpr Ink fillInk = Ink::Orange;

/// The rows and columns of `matrix` that can be seen.
[[nodiscard]] MatrixWindow visiblePart(const SparseMatrix& matrix, const Window& window);

/// One square for each entry, with its value where that fits.
[[nodiscard]] Cells entryCells(const SparseMatrix& matrix, const SparseMatrix* original,
                               const PatternColours& colours, const Viewport& viewport);
/// Every occupied bin is at least one device-independent pixel large.
[[nodiscard]] Picture binnedPicture(const BinnedPattern& pattern, const PatternColours& colours,
                                    const Viewport& viewport);

} // namespace solverscope
