#pragma once

#include "solvers/linalg/algebra.h"

#include <string>

namespace solverscope {

/// Text or CSV. Three columns are the row, column and value of each entry, counted from 0 if
/// any index is 0 and otherwise from 1. Any other number of columns is a dense matrix or vector.
/// Throws an `InputError` that gives `name`, the line and the reason.
[[nodiscard]] SparsePtr parseNumberTable(std::string_view text, const std::string& name);

} // namespace solverscope
