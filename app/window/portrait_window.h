#pragma once

#include "app/runner/background_task.h"
#include "solvers/analysis/portrait.h"

#include <QDialog>

class QLabel;
class QVBoxLayout;

namespace solverscope {

class ActivityBar;

/// What the matrix of a problem is, line by line as that is found in the background.
class PortraitWindow : public QDialog {
    Q_OBJECT

public:
    explicit PortraitWindow(QWidget* parent);

    /// Starts anew unless it is the matrix that is shown. Null while there is no problem.
    void setProblem(const std::shared_ptr<const Problem>& problem);

    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }
    [[nodiscard]] const std::vector<Trait>& traits() const { return m_traits; }

signals:
    void showRequested(const solverscope::Trait& trait);

private:
    void showTraits(const std::vector<Trait>& traits);
    [[nodiscard]] QWidget* makeRow(const Trait& trait);

    OperatorPtr m_matrix;
    std::vector<Trait> m_traits;
    std::vector<QWidget*> m_rows;
    QLabel* m_heading;
    QVBoxLayout* m_lines;
    ActivityBar* m_activity;
    BackgroundTask m_task;
};

} // namespace solverscope
