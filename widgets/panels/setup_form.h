#pragma once

#include "widgets/panels/field_editor.h"

#include <QScrollArea>

class QLabel;
class QToolButton;
class QVBoxLayout;

namespace solverscope {

/// The settings of an experiment, one row each, built from the catalogue.
class SetupForm : public QScrollArea {
    Q_OBJECT

public:
    explicit SetupForm(QWidget* parent = nullptr);

    /// Rows that stay keep their widgets, and with them the keyboard focus.
    void setExperiment(const Experiment& experiment);
    /// From the next experiment on, it shows only these settings and those below them.
    void limitTo(const std::vector<std::string>& keys);

signals:
    void edited(const solverscope::Assignments& assignments);
    /// A further notch of the drag that made the last edit.
    void dragged(const solverscope::Assignments& assignments);
    void sweepRequested(const std::string& key);

private:
    struct Row {
        QWidget* widget;
        FieldEditor editor;
    };

    [[nodiscard]] Row makeRow(const Field& field);
    [[nodiscard]] QLabel* makeLabel(const Field& field);

    QVBoxLayout* m_layout;
    QToolButton* m_more;
    bool m_showsAll = false;
    std::vector<std::string> m_only;
    Experiment m_experiment;
    /// By the key and by what the key means, since `problem.epsilon` differs between problems.
    std::map<std::string, Row> m_rows;
};

} // namespace solverscope
