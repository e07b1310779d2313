#include "widgets/panels/file_dialogs.h"

#include <QFileDialog>
#include <QSettings>

namespace solverscope {
namespace {

constexpr const char* folderKey = "lastFolder";

QString chosenFile(QFileDialog& dialog)
{
    if (dialog.exec() != QDialog::Accepted) {
        return {};
    }
    QString path = dialog.selectedFiles().value(0);
    QSettings().setValue(folderKey, QFileInfo(path).absolutePath());
    return path;
}

} // namespace

QString askFileToOpen(QWidget& parent, const QString& title)
{
    QFileDialog dialog(&parent, title, QSettings().value(folderKey).toString());
    dialog.setFileMode(QFileDialog::ExistingFile);
    return chosenFile(dialog);
}

QStringList askFilesToOpen(QWidget& parent, const QString& title)
{
    QFileDialog dialog(&parent, title, QSettings().value(folderKey).toString());
    dialog.setFileMode(QFileDialog::ExistingFiles);
    return chosenFile(dialog).isEmpty() ? QStringList() : dialog.selectedFiles();
}

QString askFolder(QWidget& parent, const QString& title)
{
    QFileDialog dialog(&parent, title, QSettings().value(folderKey).toString());
    dialog.setFileMode(QFileDialog::Directory);
    dialog.setOption(QFileDialog::ShowDirsOnly);
    return chosenFile(dialog);
}

QString askFileToWrite(QWidget& parent, const QString& title, const QString& name, const QStringList& filters,
                       bool replaces)
{
    QFileDialog dialog(&parent, title, QSettings().value(folderKey).toString());
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    dialog.setOption(QFileDialog::DontConfirmOverwrite, !replaces);
    const auto useEndingOf = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", -1).chopped(1));
    };
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useEndingOf);
    useEndingOf(filters.front());
    dialog.selectFile(name);
    // Qt takes the 01 of "eps0.01" for an ending. A file that it has not asked about is not replaced.
    const QString path = chosenFile(dialog);
    const QString whole = path + "." + dialog.defaultSuffix();
    const QString ending = QFileInfo(path).suffix();
    return !ending.isEmpty() && ending.front().isDigit() && !QFileInfo::exists(whole) ? whole : path;
}

} // namespace solverscope
