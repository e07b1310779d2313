#include "app/window/goal_panel.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/setup_form.h"

#include <QBoxLayout>
#include <QLabel>

namespace solverscope {

GoalPanel::GoalPanel(QWidget* parent) : QWidget(parent), m_form(new SetupForm), m_progress(new QLabel)
{
    m_form->setObjectName("goal-form");
    m_form->widget()->layout()->setContentsMargins(0, 2, 0, 2);
    m_progress->setObjectName("goal-progress");
    m_progress->setTextFormat(Qt::RichText);
    m_progress->setWordWrap(true);
    connect(m_form, &SetupForm::edited, this, &GoalPanel::edited);
    connect(m_form, &SetupForm::dragged, this, &GoalPanel::dragged);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 4);
    column->addWidget(m_form);
    column->addWidget(m_progress);
}

void GoalPanel::showAttempt(const Goal& goal, const Experiment& attempt)
{
    m_form->limitTo(goal.changeable);
    m_form->setExperiment(attempt);
    constexpr int tallest = 230;
    m_form->setFixedHeight(std::min(m_form->widget()->sizeHint().height() + 4, tallest));
    m_progress->setEnabled(false);
}

void GoalPanel::showProgress(const GoalProgress& progress)
{
    QString rows;
    for (const GoalProgress::Line& line : progress.lines) {
        rows += "<tr><td width='18' style='color: " + QString(line.holds ? "#009e73'>✓" : "#d55e00'>✗") +
                "</td><td>" + qt(line.wanted).toHtmlEscaped() + "</td><td align='right'><b>" +
                qt(line.found).toHtmlEscaped() + "</b></td></tr>";
    }
    m_progress->setText(rows.isEmpty() ? qt(progress.obstacle).toHtmlEscaped()
                                       : "<table width='100%' cellspacing='3'>" + rows + "</table>");
    m_progress->setEnabled(true);
}

} // namespace solverscope
