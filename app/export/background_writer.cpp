#include "app/export/background_writer.h"

#include <QEvent>
#include <QWidget>

#include <utility>

namespace solverscope {

BackgroundWriter::BackgroundWriter(QWidget& window) : m_window(&window)
{
    window.installEventFilter(this);
}

void BackgroundWriter::enqueue(Work work)
{
    m_queue.push_back(std::move(work));
    if (!isBusy()) {
        startNext();
    }
}

void BackgroundWriter::writeFile(const std::string& path, std::function<void()> write)
{
    enqueue([this, path, write = std::move(write)] {
        write();
        return [this, path] { emit finished(tr("Wrote %1").arg(QString::fromStdString(path))); };
    });
}

void BackgroundWriter::startNext()
{
    if (m_queue.empty()) {
        return;
    }
    const auto job = [this, work = m_queue.front()](const BackgroundTask::Send&) {
        return [this, conclude = work()] {
            startNext();
            conclude();
            if (!isBusy() && std::exchange(m_closesAfterwards, false)) {
                m_window->close();
            }
        };
    };
    m_task.start(tr("Exporting"), job, [this](const QString& message) {
        m_closesAfterwards = false;
        startNext();
        emit failed(message);
    });
    m_queue.pop_front();
    emit started();
}

void BackgroundWriter::cancel()
{
    m_closesAfterwards = false;
    m_queue.clear();
    m_task.cancel();
}

bool BackgroundWriter::eventFilter(QObject* /*watched*/, QEvent* event)
{
    if (event->type() != QEvent::Close || !isBusy()) {
        return false;
    }
    m_closesAfterwards = true;
    event->ignore();
    return true;
}

} // namespace solverscope
