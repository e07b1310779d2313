#pragma once

#include "solvers/domain/domain.h"

namespace solverscope {

/// The field that a list of dabs "x,y,value;x,y,value;…" paints, with x and y as shares of the domain's
/// sides. Each dab sets a small disc to its value, or in 1D a short interval. It has one value for each node.
/// Throws an `InputError` for `key` if the list is malformed.
[[nodiscard]] Vector paintedField(const Domain& domain, const std::string& dabs, const std::string& key);

} // namespace solverscope
