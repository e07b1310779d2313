#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

// Matrices as finite element libraries print them.
namespace solverscope {

/// deal.II's `print`: "(0,1) -1" on each line, or " 0,1:-1" across one. MATLAB, Octave and SciPy show a
/// sparse matrix likewise.
[[nodiscard]] bool isPrintedPlaces(std::string_view text);
[[nodiscard]] Variable parsePrintedPlaces(std::string_view text, const Source& source);

/// MFEM's `Print`: "[row 0]", and then pairs "(1,-1)" or, for a dense matrix, values.
[[nodiscard]] bool isPrintedRows(std::string_view text);
[[nodiscard]] Variable parsePrintedRows(std::string_view text, const Source& source);

/// deal.II's `print_formatted`: columns of equal width, with blanks for the entries that are not stored.
/// Empty for any other text.
[[nodiscard]] std::optional<Variable> parsePrintedColumns(std::string_view text, const Source& source);

} // namespace solverscope
