#pragma once

#include <QObject>
#include <QString>

class QLabel;
class QToolButton;

namespace solverscope {

/// A small button with an icon; `name` is its tool tip and its accessible name.
[[nodiscard]] QToolButton* iconButton(const QString& icon, const QString& name);
/// A button that looks like a link.
[[nodiscard]] QToolButton* linkButton(const QString& text = {});

/// Plain text that wraps and can be selected. `role` is its name in the style sheet.
[[nodiscard]] QLabel* textLabel(const QString& text, const QString& role = {});

/// For a menu or a button, which would otherwise take & for a shortcut.
[[nodiscard]] QString withoutMnemonics(QString text);

/// While `owner` lives, Space presses a button or opens a list that was reached with Tab, although it is also
/// a shortcut.
void letSpacePressButtons(QObject& owner);

} // namespace solverscope
