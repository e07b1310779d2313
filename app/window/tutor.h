#pragma once

#include "app/runner/background_task.h"
#include "app/window/lesson_panel.h"

namespace solverscope {

class MainWindow;

/// Takes the window through a lesson: each step opens its experiment, and one with a question keeps the run
/// and its outcome back until the reader asks. One with a goal checks each attempt.
class Tutor : public QObject {
    Q_OBJECT

public:
    Tutor(MainWindow& window, LessonPanel& panel);

    /// A failure is shown in the window, and leaves the lesson as it was.
    void open(const std::string& nameOrPath);
    /// Reveals the answer, or else goes to the next step.
    void forward();
    void back();
    void leave();

    /// These open a dialog. The last two are for a lesson in a file of the user's.
    void addStep();
    void editStep();
    void removeStep();

    [[nodiscard]] bool isTeaching() const { return m_lesson.has_value(); }
    /// Whether going forward would leave the lesson.
    [[nodiscard]] bool isAtEnd() const;
    [[nodiscard]] bool isEditable() const { return isTeaching() && !m_path.isEmpty(); }

    [[nodiscard]] const std::optional<Lesson>& lesson() const { return m_lesson; }

signals:
    /// Another lesson, or none.
    void lessonChanged();

private:
    void begin(Lesson lesson, const QString& path, int index);
    void goTo(int index);
    /// Others may have edited it. Throws an `InputError` if that touches the present step.
    [[nodiscard]] Lesson lessonInFile() const;
    void reveal();
    void checkAttempt();
    void showStep();

    MainWindow* m_window;
    LessonPanel* m_panel;
    std::optional<Lesson> m_lesson;
    /// A lesson of the course has a name, and any other a path.
    std::string m_name;
    QString m_path;
    int m_index = 0;
    bool m_isWaiting = false;
    bool m_hasMetGoal = false;
    bool m_showsHint = false;
    BackgroundTask m_goalCheck;
};

} // namespace solverscope
