#include "app/window/exporter.h"

#include "app/window/file_dialogs.h"
#include "widgets/views/wording.h"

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
    const ExportSource source = m_source();
    const std::map<std::string, QString> formats = {
        {".png", tr("PNG picture")},    {".svg", tr("SVG drawing")},   {".pdf", tr("PDF drawing")},
        {".csv", tr("Numbers as CSV")}, {".mtx", tr("Matrix Market")}, {".petsc", tr("PETSc binary")},
        {".vtk", tr("VTK fields")}};
    QStringList filters;
    for (const std::string& ending : Export{what, {}}.endings()) {
        filters << formats.at(ending) + " (*" + qt(ending) + ")";
    }
    const QString path = askFileToWrite(*m_window, tr("Export"), what == "all" ? "board" : qt(what), filters);
    if (!path.isEmpty()) {
        write(source, {what, path.toStdString()});
    }
}

void Exporter::write(const Export& target)
{
    write(m_source(), target);
}

void Exporter::write(const ExportSource& source, const Export& target)
{
    enqueue(source, [this, target](const ExportSource& from) {
        writeExport(from, target);
        return [this, target] { emit finished(tr("Wrote %1").arg(qt(target.path))); };
    });
}

void Exporter::copy(const std::string& what)
{
    enqueue(m_source(), [this, what](const ExportSource& from) {
        QImage image;
        withSheet(from, what, [&](const Sheet& sheet) { image = sheet.toImage(); });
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
