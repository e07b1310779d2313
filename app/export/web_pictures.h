#pragma once

#include "solvers/io/json.h"
#include "solvers/platform/folder.h"
#include "widgets/plot/sheet.h"

namespace solverscope {

/// Adds the image to the site as lossless WebP, named after its content, and returns that name.
[[nodiscard]] std::string addImage(const QImage& image, FolderContent& site);

/// Adds the panel's image, and a second one for narrow screens if it is wide. Returns what a page needs of
/// it: its `title` and `caption`, which stay text, an `alt` text, and the `src`, `width` and `height` of the
/// `image` and perhaps of the `narrow` one.
[[nodiscard]] Json addPanel(Panel panel, const Theme& theme, FolderContent& site);

} // namespace solverscope
