#pragma once

#include "solvers/domain/spline_geometry.h"

namespace solverscope {

/// Reads the planar B-spline and NURBS patches of a G+Smo XML file, with their interfaces and boundary, and
/// checks them. Throws an `InputError` that gives `name` and the patch or interface.
[[nodiscard]] Geometry parseGismoXml(std::string_view text, const std::string& name);

} // namespace solverscope
