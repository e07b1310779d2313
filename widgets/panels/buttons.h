#pragma once

#include <QString>

class QToolButton;

namespace solverscope {

/// A small button with an icon; `name` is its tool tip and its accessible name.
[[nodiscard]] QToolButton* iconButton(const QString& icon, const QString& name);
/// A button that looks like a link.
[[nodiscard]] QToolButton* linkButton(const QString& text = {});

/// For a menu or a button, which would otherwise take & for a shortcut.
[[nodiscard]] QString withoutMnemonics(QString text);

} // namespace solverscope
