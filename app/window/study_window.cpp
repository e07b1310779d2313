#include "app/window/study_window.h"

#include "app/export/tables.h"
#include "app/library/studies.h"
#include "solvers/platform/errors.h"
#include "widgets/figures/study_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/plot/canvas.h"
#include "workbench/study/study_report.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QHeaderView>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QScreen>
#include <QTableWidget>

#include <algorithm>

namespace solverscope {
namespace {

QLabel* paragraph(const QString& text = {})
{
    auto* label = new QLabel(text);
    label->setObjectName("quiet");
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    return label;
}

QPushButton* plainButton(const QString& name, const QString& text)
{
    auto* button = new QPushButton(withoutMnemonics(text));
    button->setObjectName(name);
    button->setAutoDefault(false);
    return button;
}

} // namespace

StudyWindow::StudyWindow(Study study, const Theme& theme, QWidget* parent)
    : QDialog(parent, Qt::Window), m_study(std::move(study)), m_theme(theme), m_titles(new QListWidget),
      m_table(new QTableWidget), m_plot(new Canvas), m_notes(paragraph()), m_notice(new NoticeBar),
      m_activity(new ActivityBar([this] { return m_task.activity(); }))
{
    setWindowTitle(qt(m_study.title));
    setAttribute(Qt::WA_DeleteOnClose);
    for (const StudyTable& table : m_study.tables) {
        m_titles->addItem(qt(table.title));
    }
    m_titles->setAccessibleName(tr("Tables"));
    m_titles->setWordWrap(true);
    m_titles->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_titles->setFixedWidth(200);
    m_titles->setCurrentRow(0);
    m_table->setAccessibleName(tr("Results"));
    m_table->setEditTriggers(QAbstractItemView::NoEditTriggers);
    m_table->setSelectionMode(QAbstractItemView::SingleSelection);
    m_table->setShowGrid(false);
    m_table->setAlternatingRowColors(true);
    m_table->setTabKeyNavigation(false);
    m_table->verticalHeader()->hide();
    m_table->verticalHeader()->setDefaultSectionSize(23);
    m_table->horizontalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_table->viewport()->setCursor(Qt::PointingHandCursor);

    m_plot->setTheme(theme);
    m_plot->setAccessibleName(tr("Plot"));
    m_plot->setSource([this] {
        return studyFigure(m_study.tables[m_titles->currentRow()], m_results[m_titles->currentRow()]);
    });

    auto* right = new QVBoxLayout;
    right->addWidget(m_table, 1);
    right->addWidget(m_plot, 1);
    right->addWidget(m_notes);
    auto* middle = new QHBoxLayout;
    middle->addWidget(m_titles);
    middle->addLayout(right, 1);
    auto* column = new QVBoxLayout(this);
    column->addWidget(paragraph(qt(m_study.source)));
    column->addLayout(middle, 1);
    column->addWidget(m_notice);
    column->addLayout(makeFooter());
    resize(QSize(1120, 660).boundedTo(screen()->availableSize() - QSize(40, 60)));

    connect(m_titles, &QListWidget::currentRowChanged, this, &StudyWindow::showTable);
    connect(m_table, &QTableWidget::cellClicked, this, &StudyWindow::chooseCell);
    connect(m_table, &QTableWidget::cellActivated, this, &StudyWindow::chooseCell);
    connect(m_activity, &ActivityBar::cancelled, this, [this] { m_task.cancel(); });
    compute();
}

QLayout* StudyWindow::makeFooter()
{
    auto* footer = new QHBoxLayout;
    if (std::ranges::any_of(m_study.tables, [](const StudyTable& table) {
            return std::ranges::any_of(table.rows, &StudyRow::isSlow) ||
                   std::ranges::any_of(table.columns, &StudyColumn::isSlow);
        })) {
        auto* slow = new QCheckBox(tr("Include the slow runs"));
        connect(slow, &QCheckBox::toggled, this, [this](bool includes) {
            m_options.includesSlowRows = includes;
            compute();
        });
        footer->addWidget(slow);
    }
    for (const auto& [name, help] : m_study.inputs) {
        QPushButton* choose = plainButton("input", tr("Choose the %1 file…").arg(qt(name)));
        choose->setToolTip(plainToolTip(qt(help)));
        connect(choose, &QPushButton::clicked, this, [this, input = name] { askForInput(input); });
        footer->addWidget(choose);
    }
    footer->addWidget(paragraph(tr("Click a cell to watch its run.")), 1);
    footer->addWidget(m_activity);
    QPushButton* save = plainButton("export-study", tr("Export…"));
    connect(save, &QPushButton::clicked, this, &StudyWindow::askToExport);
    connect(&m_writer, &BackgroundWriter::failed, m_notice, &NoticeBar::setText);
    footer->addWidget(save);
    return footer;
}

void StudyWindow::compute()
{
    m_results = emptyResults(m_study, m_options);
    const auto job = [this, study = m_study, options = m_options](const BackgroundTask::Send& send) {
        const auto deliveryOf = [this](const StudyResults& results) {
            return [this, results] {
                m_results = results;
                showTable();
            };
        };
        return deliveryOf(
            runStudy(study, options, [&](const StudyResults& results) { send(deliveryOf(results)); }));
    };
    m_task.start(tr("Computing"), job, [this](const QString& message) { m_notice->setText(message); });
    m_activity->watch();
    showTable();
}

void StudyWindow::showTable()
{
    const StudyTable& table = m_study.tables[m_titles->currentRow()];
    const PrintedTable printed = printedTable(table, m_results[m_titles->currentRow()]);
    QStringList headers = {qt(table.heading)};
    for (const PrintedTable::Column& column : printed.columns) {
        headers << qt(column.label);
    }
    m_table->setRowCount(static_cast<int>(table.rows.size()));
    m_table->setColumnCount(static_cast<int>(headers.size()));
    m_table->setHorizontalHeaderLabels(headers);
    m_table->horizontalHeaderItem(0)->setTextAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    for (int row = 0; row < m_table->rowCount(); ++row) {
        m_table->setItem(row, 0, new QTableWidgetItem(qt(table.rows[row].label)));
        for (int column = 0; column < std::ssize(printed.columns); ++column) {
            const PrintedTable::Cell& cell = printed.cells[row][column];
            auto* item = new QTableWidgetItem(qt(markedText(cell)));
            const Ink usual = printed.columns[column].isExpected ? Ink::Muted : Ink::Text;
            item->setForeground(m_theme.colour(cell.differs ? Ink::Orange : usual));
            item->setTextAlignment(Qt::AlignRight | Qt::AlignVCenter);
            m_table->setItem(row, column + 1, item);
        }
    }
    m_table->resizeColumnsToContents();
    m_plot->setVisible(!table.plotX.empty());
    m_plot->invalidate();
    m_notes->setText(qt(joined(notesUnder(table, printed), "\n")));
}

void StudyWindow::chooseCell(int row, int column)
{
    const TableResults& results = m_results[m_titles->currentRow()];
    const PrintedTable printed = printedTable(m_study.tables[m_titles->currentRow()], results);
    const CellResult& cell = results[row][printed.columns[std::max(column - 1, 0)].source];
    if (cell.state == CellResult::State::Skipped && !cell.explanation.empty()) {
        m_notice->setText(qt(cell.explanation));
    } else {
        emit runChosen(Experiment().with(cell.settings));
    }
}

void StudyWindow::askForInput(const std::string& name)
{
    if (const QString path = askFileToOpen(*this, tr("Choose the %1 file").arg(qt(name))); !path.isEmpty()) {
        m_options.inputs[name] = path.toStdString();
        m_notice->setText({});
        compute();
    }
}

void StudyWindow::askToExport()
{
    const QString path = askFileToWrite(*this, tr("Export the study"), "study",
                                        {tr("Markdown (*.md)"), tr("LaTeX (*.tex)"),
                                         tr("Numbers as CSV (*.csv)"), tr("The plots as PDF (*.pdf)"),
                                         tr("The plots as SVG (*.svg)"), tr("The plots as PNG (*.png)")});
    if (!path.isEmpty()) {
        m_notice->setText(m_task.isBusy() ? tr("The study has not finished, so the file lacks some values.")
                                          : QString());
        m_writer.writeFile(path.toStdString(), [study = m_study, results = m_results, style = m_style, path] {
            writeStudy(study, results, style, path.toStdString());
        });
    }
}

} // namespace solverscope
