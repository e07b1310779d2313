#pragma once

#include "widgets/panels/field_editor.h"

#include <QScrollArea>

class QVBoxLayout;

namespace solverscope {

/// The settings of an experiment, one row each, built from the catalogue.
class SetupForm : public QScrollArea {
    Q_OBJECT

public:
    explicit SetupForm(QWidget* parent = nullptr);

    /// Rows that stay keep their widgets, and with them the keyboard focus.
    void setExperiment(const Experiment& experiment);

signals:
    void edited(const solverscope::Assignment& assignment);

private:
    struct Row {
        QWidget* widget;
        FieldEditor editor;
    };

    [[nodiscard]] Row makeRow(const Field& field);

    QVBoxLayout* m_layout;
    /// By the key and by what the key means, since `problem.epsilon` differs between problems.
    std::map<std::string, Row> m_rows;
};

} // namespace solverscope
