#pragma once

#include "widgets/plot/sheet.h"
#include "workbench/documents/document.h"

namespace solverscope {

/// The settings under `figure.`, which say how views are exported.
[[nodiscard]] const Description& figureStyleDescription();
/// The figure settings in `all`, with defaults for the rest.
[[nodiscard]] Settings figureStyleFrom(const ViewSettings& all);

/// Gives the sheet the page, the title, the labels and the inks of that style.
void applyFigureStyle(const Settings& style, Sheet& sheet);

} // namespace solverscope
