#pragma once

#include "solvers/io/source.h"

#include <string_view>
#include <vector>

// What has to be known about a MATLAB file before matio may read it.
namespace solverscope {

inline constexpr std::size_t matlabHeaderSize = 128;

/// The bytes of each variable of a file of version 5 to 7. matio would fill what is missing of a truncated
/// one with zeros, so that is refused here.
[[nodiscard]] std::vector<std::string_view> matlabElementsOf(std::string_view file, const Source& source);

/// Throws an `InputError` if a variable would unpack to more than the allowance, or if it is nested
/// so deeply that matio's recursion could overflow the stack.
void admitMatlabElement(std::string_view file, std::string_view element, const Source& source);

} // namespace solverscope
