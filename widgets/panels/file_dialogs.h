#pragma once

#include <QStringList>

class QWidget;

// All begin in the folder that was last used, and return an empty path if cancelled.
namespace solverscope {

[[nodiscard]] QString askFileToOpen(QWidget& parent, const QString& title);
[[nodiscard]] QStringList askFilesToOpen(QWidget& parent, const QString& title);
/// One that exists, or a new one.
[[nodiscard]] QString askFolder(QWidget& parent, const QString& title);
/// `filters` are like "PNG picture (*.png)". A name without an ending gets that of the chosen filter.
[[nodiscard]] QString askFileToWrite(QWidget& parent, const QString& title, const QString& name,
                                     const QStringList& filters, bool replaces = true);

} // namespace solverscope
