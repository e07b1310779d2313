#pragma once

#include <QFrame>

class QStackedWidget;
class QTabWidget;

namespace solverscope {

class LessonPanel;
class SetupForm;

/// The card left of the board, with a tab for the settings and one for the lessons.
class SideBar : public QFrame {
    Q_OBJECT

public:
    SideBar(SetupForm* form, LessonPanel* lessons);

    void showLessons();
    /// The settings may be the answer to a question, so they can be covered.
    void setVeiled(bool veiled);
    /// A presentation shows the lesson alone.
    void setTabsVisible(bool visible);

private:
    QTabWidget* m_tabs;
    QStackedWidget* m_settings;
};

} // namespace solverscope
