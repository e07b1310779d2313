#pragma once

#include "app/runner/background_task.h"
#include "workbench/doctor/race.h"

#include <QDialog>

class QTableWidget;

namespace solverscope {

class Canvas;
struct Theme;

/// Races solvers on a problem in the background, and ranks them as they finish.
class RaceWindow : public QDialog {
    Q_OBJECT

public:
    RaceWindow(const Experiment& experiment, const Theme& theme, QWidget* parent);

    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }

signals:
    void runChosen(const solverscope::Experiment& experiment);

private:
    void showRanking(const Ranking& ranking);

    Ranking m_ranking;
    QTableWidget* m_table;
    Canvas* m_plot;
    BackgroundTask m_task;
};

} // namespace solverscope
