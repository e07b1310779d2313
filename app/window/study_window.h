#pragma once

#include "app/export/background_writer.h"
#include "widgets/plot/theme.h"
#include "workbench/documents/document.h"
#include "workbench/study/study_run.h"

#include <QDialog>

class QCheckBox;
class QLabel;
class QListWidget;
class QTableWidget;

namespace solverscope {

class ActivityBar;
class Canvas;
class NoticeBar;

/// Fills a study's tables in the background. A click on a cell asks for that run.
class StudyWindow : public QDialog {
    Q_OBJECT

public:
    StudyWindow(Study study, const Theme& theme, QWidget* parent = nullptr);

    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }
    [[nodiscard]] const StudyResults& results() const { return m_results; }

    /// The settings under `figure.` apply to exported plots.
    void setFigureStyle(ViewSettings style) { m_style = std::move(style); }

    [[nodiscard]] BackgroundWriter& writer() { return m_writer; }

signals:
    void runChosen(const solverscope::Experiment& experiment);

private:
    [[nodiscard]] QLayout* makeFooter();
    void compute();
    void showTable();
    void chooseCell(int row, int column);
    void askForInput(const std::string& name);
    void askToExport();

    Study m_study;
    StudyOptions m_options;
    StudyResults m_results;
    Theme m_theme;
    ViewSettings m_style;
    BackgroundTask m_task;
    BackgroundWriter m_writer{*this};
    QListWidget* m_titles;
    QTableWidget* m_table;
    Canvas* m_plot;
    QLabel* m_notes;
    NoticeBar* m_notice;
    ActivityBar* m_activity;
};

} // namespace solverscope
