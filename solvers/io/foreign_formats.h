#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace solverscope {

/// For a file that is often mistaken for a matrix that can be read: what it is, and a way out.
[[nodiscard]] std::optional<std::string> refusalOfForeign(std::string_view bytes);

} // namespace solverscope
