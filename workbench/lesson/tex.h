#pragma once

#include <string>
#include <string_view>

namespace solverscope {

/// Sets a formula on one line, as HTML or as plain text. It knows ^, _, braces, Greek letters, the common
/// signs and functions, \frac, \sqrt and \text; any other command stays as it was typed.
[[nodiscard]] std::string fromTex(std::string_view tex, bool asHtml);

} // namespace solverscope
