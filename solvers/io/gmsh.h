#pragma once

#include "solvers/io/mesh_file.h"

namespace solverscope {

/// Versions 2 and 4.1, as text or binary. The vertices are in the order of their tags. Of an element of
/// higher order, only the corners count.
[[nodiscard]] MeshCells parseGmsh(std::string_view bytes, const Source& source);

} // namespace solverscope
