#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

#include <string_view>

namespace solverscope {

/// Whether it begins with a banner, even a spoilt one.
[[nodiscard]] bool isMatrixMarket(std::string_view text);
/// Reads real, complex, integer or pattern data, in coordinate or array form, with any symmetry.
/// Throws an `InputError` that gives the line and the reason.
[[nodiscard]] Variable parseMatrixMarket(std::string_view text, const Source& source);

/// With the digits that it takes to read every value back exactly. `imaginary` is null or has the same
/// pattern.
[[nodiscard]] std::string toMatrixMarket(const SparseMatrix& matrix, const SparseMatrix* imaginary = nullptr);
/// A complex vector has each real part before its imaginary part.
[[nodiscard]] std::string toMatrixMarket(const Vector& vector, bool isComplex = false);

/// For the readers of all formats that can leave the values out.
inline constexpr const char* patternNote =
    "The file holds a pattern without values, so every entry is taken as 1.";

} // namespace solverscope
