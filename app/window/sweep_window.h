#pragma once

#include "app/export/background_writer.h"
#include "widgets/plot/theme.h"
#include "workbench/documents/document.h"
#include "workbench/study/sweep.h"

#include <QDialog>

class QComboBox;
class QLineEdit;

namespace solverscope {

class Canvas;
class NoticeBar;

/// Sweeps one or two numbers of an experiment in the background, and draws the result as it comes.
class SweepWindow : public QDialog {
    Q_OBJECT

public:
    /// Begins with `key`, or with a number of the method if that is empty.
    SweepWindow(const Experiment& experiment, const std::string& key, const Theme& theme, QWidget* parent);

    [[nodiscard]] const SweepResult& outcome() const { return m_result; }
    [[nodiscard]] bool isBusy() const { return m_task.isBusy(); }

    /// Takes the style of exported plots from it, and says so if its experiment is no longer the one swept.
    void follow(const Document& document);

    [[nodiscard]] BackgroundWriter& writer() { return m_writer; }

signals:
    void runChosen(const solverscope::Experiment& experiment);
    void renewalRequested(const std::string& key);

private:
    struct AxisControls {
        QComboBox* key;
        QLineEdit* range;
    };

    [[nodiscard]] AxisControls makeAxisControls(bool isOptional, const std::string& key);
    void compute();
    void askToExport();
    void askToPublish();

    Sweep m_sweep;
    SweepResult m_result;
    std::vector<AxisControls> m_axes;
    QComboBox* m_measure;
    Canvas* m_plot;
    NoticeBar* m_notice;
    NoticeBar* m_outdated;
    ActivityBar* m_activity;
    ViewSettings m_style;
    BackgroundTask m_task;
    BackgroundWriter m_writer{*this};
};

} // namespace solverscope
