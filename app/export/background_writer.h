#pragma once

#include "app/runner/background_task.h"

#include <QObject>

#include <deque>

namespace solverscope {

/// Does a window's exports off the GUI thread, in the order asked. None is lost when that window closes: it
/// stays open until they are done.
class BackgroundWriter : public QObject {
    Q_OBJECT

public:
    /// Returns what is left to do on the GUI thread. It must own what it uses.
    using Work = std::function<BackgroundTask::Delivery()>;

    explicit BackgroundWriter(QWidget& window);

    void enqueue(Work work);
    /// `write` must own what it uses. Afterwards `finished` names the path.
    void writeFile(const std::string& path, std::function<void()> write);
    void cancel();

    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }
    [[nodiscard]] std::optional<Activity> activity() const { return m_task.activity(); }

signals:
    void started();
    void finished(const QString& message);
    void failed(const QString& message);

protected:
    [[nodiscard]] QWidget& window() const { return *m_window; }
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void startNext();

    QWidget* m_window;
    std::deque<Work> m_queue;
    bool m_closesAfterwards = false;
    BackgroundTask m_task;
};

} // namespace solverscope
