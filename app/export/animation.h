#pragma once

#include "app/export/source.h"

namespace solverscope {

/// Whether ffmpeg is installed, which MP4 and GIF need.
[[nodiscard]] bool canEncodeFilms();

/// The run from its start to the last step of its history. For a path "run.png" the frames are run-0000.png
/// and so on; a path that ends in .mp4 or .gif is one file.
void writeAnimation(const ExportSource& source, const std::string& what, const std::string& path);

} // namespace solverscope
