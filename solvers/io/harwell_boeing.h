#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

// Duff, Grimes and Lewis, "Users' guide for the Harwell-Boeing sparse matrix collection" (1992) and "The
// Rutherford-Boeing sparse matrix collection" (1997).
namespace solverscope {

[[nodiscard]] bool isHarwellBoeing(std::string_view text);
/// An assembled matrix A and, where the file has them, its right-hand sides b, guesses x0 and solutions x.
[[nodiscard]] Variables parseHarwellBoeing(std::string_view text, const Source& source);

} // namespace solverscope
