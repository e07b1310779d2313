#pragma once

#include "widgets/plot/theme.h"

#include <QIcon>

namespace solverscope {

/// Gives the whole application the theme's palette, type and flat controls.
void applyTheme(const Theme& theme);

/// One of resources/icons. It takes the application's text colour whenever it is drawn.
[[nodiscard]] QIcon themedIcon(const QString& name);

/// For a tool tip, which Qt would otherwise read as HTML if it looks like that.
[[nodiscard]] QString plainToolTip(const QString& text);

} // namespace solverscope
