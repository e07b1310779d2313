#pragma once

#include "solvers/io/variable.h"

// Variables of one file that replace or complete each other.
namespace solverscope {

/// Of several with one name the last counts, as it does for Octave after `save -append`, and for tar.
void dropOutdated(Variables& variables);

/// Adds the complex X for each pair such as X_real and X_imag, whose parts then count as extras.
void addComplexPairs(Variables& variables);

} // namespace solverscope
