#pragma once

#include "app/export/exporter.h"
#include "widgets/panels/field_editor.h"

#include <QDialog>

class QCheckBox;
class QFormLayout;
class QLabel;

namespace solverscope {

/// Chooses views and a style for the moment at which it was opened, shows the result, and exports it.
class FigureDialog : public QDialog {
    Q_OBJECT

public:
    FigureDialog(ExportSource source, Exporter& exporter, QWidget* parent);

    /// Null while it is being drawn, or if it cannot be.
    [[nodiscard]] const QImage& preview() const { return m_image; }

signals:
    /// So that the experiment keeps its style.
    void styled(const solverscope::Assignments& assignments);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    [[nodiscard]] QLayout* makeViewChoices();
    [[nodiscard]] QLayout* makeButtons();
    void addStyleEditors(QFormLayout& form);
    void setStyleValue(const std::string& key, const std::string& value);
    void showStyle(const Page& page);
    void redraw();
    void showProblem(const QString& message);
    /// Empty if none is ticked.
    [[nodiscard]] std::string chosenViews() const;

    ExportSource m_source;
    Exporter* m_exporter;
    std::vector<QCheckBox*> m_views;
    std::map<std::string, FieldEditor> m_editors;
    std::vector<QPushButton*> m_exportButtons;
    QLabel* m_preview;
    QLabel* m_note;
    QImage m_image;
    BackgroundTask m_task;
};

} // namespace solverscope
