#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

namespace solverscope {

[[nodiscard]] bool isOctaveText(std::string_view text);
/// The numbers in what Octave's `save` writes by default, also within cells and structs.
[[nodiscard]] Variables parseOctaveText(std::string_view text, const Source& source);

} // namespace solverscope
