#include "app/export/exporter.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/file_dialogs.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QWidget>

namespace solverscope {

Exporter::Exporter(std::function<ExportSource()> source, QWidget& window)
    : m_source(std::move(source)), m_window(&window)
{
}

void Exporter::ask(const std::string& what)
{
    // Taken first, since the run goes on while the dialog is open.
    ask(m_source(), {what, {}}, *m_window);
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
    enqueue(source, [this, target](const ExportSource& from) {
        writeExport(completedIfQuick(target.analysedViews(), from), target);
        return [this, target] { emit finished(tr("Wrote %1").arg(qt(target.path))); };
    });
}

void Exporter::copy(const std::string& what)
{
    copy(m_source(), what);
}

void Exporter::copy(const ExportSource& source, const std::string& what)
{
    enqueue(source, [this, what](const ExportSource& from) {
        QImage image;
        withSheet(completedIfQuick(what, from), what, [&](const Sheet& sheet) { image = sheet.toImage(); });
        return [this, image] {
            QGuiApplication::clipboard()->setImage(image);
            emit finished(tr("Copied the picture"));
        };
    });
}

void Exporter::enqueue(const ExportSource& source, const Work& work)
{
    if (!source.scene.snapshot) {
        emit failed(tr("There is no run to export."));
        return;
    }
    m_queue.emplace_back([this, source, work](const BackgroundTask::Send&) {
        return [this, conclude = work(source)] {
            startNext();
            conclude();
        };
    });
    if (!isBusy()) {
        startNext();
    }
}

void Exporter::startNext()
{
    if (m_queue.empty()) {
        return;
    }
    m_task.start(tr("Exporting"), m_queue.front(), [this](const QString& message) {
        startNext();
        emit failed(message);
    });
    m_queue.pop_front();
    emit started();
}

void Exporter::cancel()
{
    m_queue.clear();
    m_task.cancel();
}

} // namespace solverscope
