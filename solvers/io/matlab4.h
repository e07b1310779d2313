#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

// MATLAB's version 4: for each variable five integers, its name, and its values column by column.
namespace solverscope {

[[nodiscard]] bool isMatlab4(std::string_view bytes);
/// matio reads this version too, but expects a sparse matrix by columns, and SciPy writes it in any order.
[[nodiscard]] Variables parseMatlab4(std::string_view bytes, const Source& source);

} // namespace solverscope
