#pragma once

#include "solvers/linalg/algebra.h"

#include <string>
#include <string_view>

namespace solverscope {

/// The most rows or columns that a file may declare.
inline constexpr Index largestFileDimension = 200'000'000;
inline constexpr Index mostEmptyRows = 10'000'000;
/// What every reader says to complex data.
inline constexpr const char* complexMatrixRefusal =
    "the matrix is complex, and Solverscope solves real systems only";

/// Reads real, integer or pattern data, in coordinate or array form, with any symmetry. Symmetry is expanded,
/// duplicates are summed and stored zeros are kept. The result may be rectangular.
/// Throws an `InputError` that gives `name`, the line and the reason.
[[nodiscard]] SparseMatrix parseMatrixMarket(std::string_view text, const std::string& name);

/// With the digits that it takes to read every value back exactly.
[[nodiscard]] std::string toMatrixMarket(const SparseMatrix& matrix);
[[nodiscard]] std::string toMatrixMarket(const Vector& vector);

} // namespace solverscope
