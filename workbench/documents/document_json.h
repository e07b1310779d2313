#pragma once

#include "solvers/io/json.h"
#include "workbench/documents/document.h"

// A document as a JSON object, without the version, for the files that hold one. Paths are relative to
// `path`.
namespace solverscope {

[[nodiscard]] Document documentFromJson(Json object, const std::string& path);
[[nodiscard]] Json documentToJson(const Document& document, const std::string& path);

} // namespace solverscope
