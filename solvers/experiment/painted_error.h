#pragma once

#include "solvers/core/problem.h"

namespace solverscope {

/// The field that a list of dabs "x,y,value;x,y,value;…" paints, with x and y as shares of the domain's
/// sides. Each dab sets a small disc to its value, or in 1D a short interval. One value for each node or, on
/// a mesh, each unknown. Throws an `InputError` for `key` if the list is malformed.
[[nodiscard]] Vector paintedField(const Problem& problem, const Grid& grid, const std::string& dabs,
                                  const std::string& key);

} // namespace solverscope
