#pragma once

#include "solvers/io/matrix_file.h"

// Duff, Grimes and Lewis, "Users' guide for the Harwell-Boeing sparse matrix collection" (1992) and "The
// Rutherford-Boeing sparse matrix collection" (1997).
namespace solverscope {

[[nodiscard]] bool isHarwellBoeing(std::string_view text);
/// An assembled real, integer or pattern matrix A, and its first full right-hand side b if it has one.
[[nodiscard]] Variables parseHarwellBoeing(std::string_view text, const std::string& name);

} // namespace solverscope
