#include "app/export/exporter.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/file_dialogs.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QWidget>

namespace solverscope {

Exporter::Exporter(std::function<ExportSource()> source, QWidget& window)
    : BackgroundWriter(window), m_source(std::move(source))
{
}

void Exporter::ask(const std::string& what)
{
    // Taken first, since the run goes on while the dialog is open.
    ask(m_source(), {what, {}}, window());
}

void Exporter::ask(const ExportSource& source, Export target, QWidget& parent)
{
    const QString name = target.what == "all" ? "board" : qt(target.what).replace(',', '-');
    target.path = askFileToWrite(parent, tr("Export"), name, target.filters()).toStdString();
    if (!target.path.empty()) {
        write(source, target);
    }
}

void Exporter::write(const Export& target)
{
    write(m_source(), target);
}

void Exporter::write(const ExportSource& source, const Export& target)
{
    if (target.isPicture() && source.scene.setup && source.scene.setup->isStale()) {
        emit failed(tr("The problem's files have changed, so this figure would not open as the same run. "
                       "Reset reads them again."));
    } else if (hasRun(source)) {
        writeFile(target.path,
                  [=] { writeExport(completedIfQuick(target.analysedViews(), source), target); });
    }
}

void Exporter::copy(const std::string& what)
{
    copy(m_source(), what);
}

void Exporter::copy(const ExportSource& source, const std::string& what)
{
    if (!hasRun(source)) {
        return;
    }
    enqueue([this, source, what] {
        QImage image;
        withSheet(completedIfQuick(what, source), what, [&](const Sheet& sheet) { image = sheet.toImage(); });
        return [this, image] {
            QGuiApplication::clipboard()->setImage(image);
            emit finished(tr("Copied the picture"));
        };
    });
}

bool Exporter::hasRun(const ExportSource& source)
{
    if (!source.scene.snapshot) {
        emit failed(tr("There is no run to export."));
    }
    return source.scene.snapshot != nullptr;
}

} // namespace solverscope
