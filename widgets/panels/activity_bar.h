#pragma once

#include <QTimer>
#include <QWidget>

#include <optional>

class QLabel;
class QProgressBar;

namespace solverscope {

/// What a background thread is doing.
struct Activity {
    QString text;
    std::optional<double> fraction = {};
};

/// Progress and Cancel for work that lasts; quick work never shows.
class ActivityBar : public QWidget {
    Q_OBJECT

public:
    /// `current` is polled while there is work.
    explicit ActivityBar(std::function<std::optional<Activity>()> current, QWidget* parent = nullptr);

    /// Work may have begun.
    void watch();

signals:
    void cancelled();

private:
    void poll();

    std::function<std::optional<Activity>()> m_current;
    QTimer m_timer;
    int m_polls = 0;
    QLabel* m_label;
    QProgressBar* m_bar;
};

} // namespace solverscope
