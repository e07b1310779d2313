#pragma once

#include "app/export/exports.h"
#include "app/runner/background_task.h"

#include <QObject>

#include <deque>

namespace solverscope {

/// Exports from the window, in the background and in the order asked.
class Exporter : public QObject {
    Q_OBJECT

public:
    /// `source` tells what the window shows now; dialogs are centred on `window`.
    Exporter(std::function<ExportSource()> source, QWidget& window);

    /// Asks for a file and a format.
    void ask(const std::string& what);
    void ask(const ExportSource& source, Export target, QWidget& parent);
    void write(const Export& target);
    /// Puts a view, or "all", on the clipboard as a picture.
    void copy(const std::string& what);
    void copy(const ExportSource& source, const std::string& what);
    void cancel();

    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }
    [[nodiscard]] std::optional<Activity> activity() const { return m_task.activity(); }

signals:
    void started();
    void finished(const QString& message);
    void failed(const QString& message);

private:
    /// Returns what is left to do on the GUI thread.
    using Work = std::function<BackgroundTask::Delivery(const ExportSource&)>;

    void enqueue(const ExportSource& source, const Work& work);
    void write(const ExportSource& source, const Export& target);
    void startNext();

    std::function<ExportSource()> m_source;
    QWidget* m_window;
    std::deque<BackgroundTask::Job> m_queue;
    BackgroundTask m_task;
};

} // namespace solverscope
