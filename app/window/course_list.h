#pragma once

#include "app/runner/background_task.h"
#include "widgets/plot/theme.h"

#include <QListWidget>

namespace solverscope {

/// The lessons of the course, each with a picture, one line, and a mark if it is done.
class CourseList : public QListWidget {
    Q_OBJECT

public:
    enum Role { Name = Qt::UserRole, Summary, IsDone, Cover };

    explicit CourseList(QWidget* parent = nullptr);

    void setTheme(const Theme& theme);
    /// It is remembered with the preferences.
    void markDone(const std::string& name);

signals:
    void chosen(const std::string& name);

protected:
    /// The pictures are computed only while somebody looks.
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void showMarks();
    void drawNextCover();

    Theme m_theme;
    int m_covered = 0;
    BackgroundTask m_covers;
};

} // namespace solverscope
