#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Block ILU(k), which treats every block of two nodes that has an entry as full. The nodes are eliminated in
/// the order of this name.
[[nodiscard]] MethodPtr nodeIlu(const OperatorPtr& a, int level, const std::string& ordering);

} // namespace solverscope
