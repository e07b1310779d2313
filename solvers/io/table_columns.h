#pragma once

#include "solvers/io/variable.h"

// What the columns of a text table mean, once it is known what the table is wanted for.
namespace solverscope {

/// From so many lines on, whole numbers that count them are no coincidence.
inline constexpr Index leastCountedLines = 6;

/// Whether the first of several columns only counts the lines.
[[nodiscard]] bool beginsWithLineNumbers(const Variable& table);
/// For coordinates, which have at least two columns of their own.
void dropLineNumbers(Variable& table);
/// A table with just two columns of real values, as one complex vector; otherwise empty.
[[nodiscard]] std::optional<Variable> asComplexVector(const Variable& table);

} // namespace solverscope
