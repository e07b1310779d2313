#pragma once

#include <string>

namespace solverscope {

/// Text that pdfLaTeX sets without any package. Greek letters, indices and signs become mathematics, and a
/// character that it cannot set appears as its code point.
[[nodiscard]] std::string latexText(const std::string& text);

} // namespace solverscope
