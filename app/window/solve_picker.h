#pragma once

#include "solvers/experiment/experiment.h"
#include "solvers/guest/guest.h"

#include <QTimer>
#include <QToolButton>

namespace solverscope {

/// In the status bar while there is a guest: which of its solves is shown, with a menu of the others.
class SolvePicker : public QToolButton {
    Q_OBJECT

public:
    SolvePicker();

    /// Null if the problem is not a guest's. The live guest is looked after in any case.
    void setSolve(const std::shared_ptr<const GuestSolve>& solve);

signals:
    void picked(const solverscope::Assignments& assignments);
    /// The live guest has fallen silent or is lost; empty once that is over.
    void troubleChanged(const QString& message);

private:
    void refresh();
    void fillMenu();

    std::shared_ptr<Guest> m_guest;
    int m_number = 0;
    QString m_trouble;
    QTimer m_timer;
};

} // namespace solverscope
