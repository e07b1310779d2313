#pragma once

namespace solverscope {

/// From now on `readMesh` reads .vtu and .vtk files.
void installVtkMeshReader();

} // namespace solverscope
