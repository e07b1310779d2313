#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

namespace solverscope {

/// Text or CSV. Three columns are the row, column and value of each entry, counted from 0 if any index is 0
/// and otherwise from 1; a fourth is the imaginary part. Any other table is a dense matrix or a vector.
/// Throws an `InputError` that gives the line and the reason.
[[nodiscard]] Variable parseNumberTable(std::string_view text, const Source& source);

} // namespace solverscope
