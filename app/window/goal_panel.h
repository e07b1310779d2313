#pragma once

#include "workbench/lesson/goal.h"

#include <QWidget>

class QLabel;

namespace solverscope {

class SetupForm;

/// The settings that a goal lets the reader change, and how near they have come.
class GoalPanel : public QWidget {
    Q_OBJECT

public:
    explicit GoalPanel(QWidget* parent = nullptr);

    /// What was found for the attempt before stays, greyed, until `showProgress`.
    void showAttempt(const Goal& goal, const Experiment& attempt);
    void showProgress(const GoalProgress& progress);

signals:
    void edited(const solverscope::Assignments& assignments);
    void dragged(const solverscope::Assignments& assignments);

private:
    SetupForm* m_form;
    QLabel* m_progress;
};

} // namespace solverscope
