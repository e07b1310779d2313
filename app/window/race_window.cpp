#include "app/window/race_window.h"

#include "widgets/figures/race_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/plot/canvas.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QTableWidget>

namespace solverscope {

RaceWindow::RaceWindow(const Experiment& experiment, const Theme& theme, QWidget* parent)
    : QDialog(parent, Qt::Window), m_table(new QTableWidget(0, 6)), m_plot(new Canvas)
{
    setWindowTitle(tr("Find a solver"));
    setAttribute(Qt::WA_DeleteOnClose);
    m_table->setAccessibleName(tr("Ranking"));
    m_table->setHorizontalHeaderLabels(
        {tr("Set-up"), tr("Status"), tr("Steps"), tr("Milliseconds"), tr("Memory"), tr("Residual")});
    m_table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);
    m_table->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Stretch);
    m_table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    m_table->setWordWrap(false);
    m_table->setTextElideMode(Qt::ElideMiddle); // Names differ at their ends.
    m_table->verticalHeader()->setDefaultSectionSize(23);
    m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    m_table->setSelectionBehavior(QAbstractItemView::SelectRows);
    m_table->setShowGrid(false);
    m_table->setAlternatingRowColors(true);
    m_table->viewport()->setCursor(Qt::PointingHandCursor);

    m_plot->setTheme(theme);
    m_plot->setAccessibleName(tr("Time against memory"));
    m_plot->setSource([this] { return raceFigure(m_ranking); });

    auto* notice = new NoticeBar;
    auto* activity = new ActivityBar([this] { return m_task.activity(); });
    auto* footer = new QHBoxLayout;
    footer->addWidget(new QLabel(tr("Click a set-up to watch its run. The order is by counted work.")), 1);
    footer->addWidget(activity);
    auto* column = new QVBoxLayout(this);
    auto* sides = new QHBoxLayout;
    sides->addWidget(m_table, 3);
    sides->addWidget(m_plot, 1);
    column->addLayout(sides, 1);
    column->addWidget(notice);
    column->addLayout(footer);
    resize(1240, 520);

    const auto choose = [this](int row) { emit runChosen(m_ranking[row].experiment); };
    connect(m_table, &QTableWidget::cellClicked, this, choose);
    connect(m_table, &QTableWidget::cellActivated, this, choose);
    connect(m_plot, &Canvas::picked, this, [choose](const Click& click) {
        choose(static_cast<int>(std::get<double>(std::get<SettingChanges>(click).front().second)));
    });
    connect(activity, &ActivityBar::cancelled, this, [this] { m_task.cancel(); });
    const auto job = [this, experiment, notice](const BackgroundTask::Send& send) {
        const auto deliveryOf = [this, notice](const Ranking& ranking) {
            return [this, notice, ranking] {
                showRanking(ranking);
                notice->setText(qt(whyNoneConverged(ranking)));
            };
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
        const RunOutcome& outcome = ranking[row].outcome;
        int column = 0;
        for (const QString& text :
             {qt(ranking[row].title()),
              outcome.status == "timeout" && !outcome.ranOutOfTime ? tr("given up") : qt(outcome.status),
              qt(formatCount(outcome.steps)), numberText(1000 * outcome.seconds),
              outcome.bytes > 0 ? qt(formatBytes(outcome.bytes)) : QString(),
              numberText(outcome.residual, 2)}) {
            m_table->setItem(row, column++, new QTableWidgetItem(text));
        }
        m_table->item(row, 0)->setToolTip(
            plainToolTip(qt(ranking[row].title() + "\n" + toWords(ranking[row].settings()))));
    }
    m_plot->invalidate();
}

} // namespace solverscope
