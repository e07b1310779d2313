#include "app/window/race_window.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/notice_bar.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QTableWidget>

namespace solverscope {

RaceWindow::RaceWindow(const Experiment& experiment, QWidget* parent)
    : QDialog(parent, Qt::Window), m_table(new QTableWidget(0, 5))
{
    setWindowTitle(tr("Find a solver"));
    setAttribute(Qt::WA_DeleteOnClose);
    m_table->setAccessibleName(tr("Ranking"));
    m_table->setHorizontalHeaderLabels(
        {tr("Set-up"), tr("Status"), tr("Steps"), tr("Milliseconds"), tr("Residual")});
    m_table->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
    m_table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    m_table->verticalHeader()->hide();
    m_table->verticalHeader()->setDefaultSectionSize(23);
    m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    m_table->setSelectionBehavior(QAbstractItemView::SelectRows);
    m_table->setShowGrid(false);
    m_table->setAlternatingRowColors(true);
    m_table->viewport()->setCursor(Qt::PointingHandCursor);

    auto* notice = new NoticeBar;
    auto* activity = new ActivityBar([this] { return m_task.activity(); });
    auto* footer = new QHBoxLayout;
    footer->addWidget(new QLabel(tr("Click a set-up to watch its run.")), 1);
    footer->addWidget(activity);
    auto* column = new QVBoxLayout(this);
    column->addWidget(m_table, 1);
    column->addWidget(notice);
    column->addLayout(footer);
    resize(940, 480);

    const auto choose = [this](int row) { emit runChosen(m_ranking[row].experiment); };
    connect(m_table, &QTableWidget::cellClicked, this, choose);
    connect(m_table, &QTableWidget::cellActivated, this, choose);
    connect(activity, &ActivityBar::cancelled, this, [this] { m_task.cancel(); });
    const auto job = [this, experiment](const BackgroundTask::Send& send) {
        const auto deliveryOf = [this](const Ranking& ranking) {
            return [this, ranking] { showRanking(ranking); };
        };
        return deliveryOf(raceSolvers(experiment, usualRaceSeconds,
                                      [&](const Ranking& ranking) { send(deliveryOf(ranking)); }));
    };
    m_task.start(tr("Trying solvers"), job, [notice](const QString& message) { notice->setText(message); });
    activity->watch();
}

void RaceWindow::showRanking(const Ranking& ranking)
{
    m_ranking = ranking;
    m_table->setRowCount(static_cast<int>(ranking.size()));
    for (int row = 0; row < m_table->rowCount(); ++row) {
        const Contender& one = ranking[row];
        int column = 0;
        for (const QString& text : {qt(one.title), qt(one.status), qt(formatCount(one.iterations)),
                                    numberText(1000 * one.seconds), numberText(one.residual, 2)}) {
            m_table->setItem(row, column++, new QTableWidgetItem(text));
        }
    }
}

} // namespace solverscope
