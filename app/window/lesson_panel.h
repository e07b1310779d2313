#pragma once

#include "app/library/course.h"

#include <QStackedWidget>

class QLabel;
class QPushButton;
class QTextBrowser;
class QToolButton;

namespace solverscope {

class CourseList;
class GoalPanel;

void showStepText(QTextBrowser& browser, const LessonStep& step, bool isRevealed, bool showsHint);

/// The list of the course, or the step of a lesson that is being read.
class LessonPanel : public QStackedWidget {
    Q_OBJECT

public:
    explicit LessonPanel(QWidget* parent = nullptr);

    [[nodiscard]] CourseList& courseList() const { return *m_course; }
    [[nodiscard]] GoalPanel& goalPanel() const { return *m_goal; }

    void showCourse();
    /// `index` counts from 0. Until it `isRevealed`, a step shows its question or its goal and not its
    /// answer.
    void showStep(const Lesson& lesson, int index, bool isRevealed, bool showsHint);
    /// What the reader sees of the step.
    [[nodiscard]] QString shownText() const;

signals:
    void hintRequested();
    void forwardRequested();
    void backRequested();
    void leaveRequested();
    void presentationRequested();

private:
    [[nodiscard]] QWidget* makeCoursePage();
    [[nodiscard]] QWidget* makeStepPage();

    CourseList* m_course;
    GoalPanel* m_goal;
    QToolButton* m_hint;
    QLabel* m_place;
    QTextBrowser* m_text;
    QPushButton* m_back;
    QPushButton* m_forward;
};

} // namespace solverscope
