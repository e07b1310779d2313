#pragma once

#include "app/library/course.h"

#include <QStackedWidget>

class QLabel;
class QPushButton;
class QTextBrowser;

namespace solverscope {

void showStepText(QTextBrowser& browser, const LessonStep& step, bool isRevealed);

/// The list of the course, or the step of a lesson that is being read.
class LessonPanel : public QStackedWidget {
    Q_OBJECT

public:
    explicit LessonPanel(QWidget* parent = nullptr);

    void showCourse();
    /// `index` counts from 0. Until it `isRevealed`, a step shows its question and not its answer.
    void showStep(const Lesson& lesson, int index, bool isRevealed);
    /// What the reader sees of the step.
    [[nodiscard]] QString shownText() const;

signals:
    void lessonChosen(const std::string& name);
    void forwardRequested();
    void backRequested();
    void leaveRequested();
    void presentationRequested();

private:
    [[nodiscard]] QWidget* makeCoursePage();
    [[nodiscard]] QWidget* makeStepPage();

    QLabel* m_place;
    QTextBrowser* m_text;
    QPushButton* m_back;
    QPushButton* m_forward;
};

} // namespace solverscope
