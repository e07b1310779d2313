#pragma once

#include "solvers/linalg/algebra.h"

#include <optional>
#include <string>

namespace solverscope {

/// How far the entries of a matrix were rounded, by a text format or by single precision.
struct PrintedPrecision {
    int digits = 0;
    /// Whether they are counted from the decimal point, as by `%.6f`, and not from the first, as by `%.6g`.
    bool areDecimals = false;

    /// "6 digits" or "6 decimals".
    [[nodiscard]] std::string describe() const;
    /// The usual size of the rounding, relative to an entry of that size.
    [[nodiscard]] double relativeTo(double entry) const;
    /// Whether the rounding of its entries accounts for the sum of every row.
    [[nodiscard]] bool mayHideZeroRowSums(const SparseMatrix& a) const;
};

/// Empty if the entries have all digits, or so few that they are exact.
[[nodiscard]] std::optional<PrintedPrecision> printedPrecisionOf(const SparseMatrix& a);

} // namespace solverscope
