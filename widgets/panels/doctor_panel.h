#pragma once

#include "workbench/doctor/diagnosis.h"

#include <QFrame>

class QVBoxLayout;

namespace solverscope {

/// What is wrong with a run: each finding with a link to its view and one to its fix. Hidden while there is
/// none.
class DoctorPanel : public QFrame {
    Q_OBJECT

public:
    explicit DoctorPanel(QWidget* parent = nullptr);

    void setDiagnoses(const std::vector<Diagnosis>& diagnoses);
    [[nodiscard]] const std::vector<Diagnosis>& diagnoses() const { return m_diagnoses; }

signals:
    void showRequested(const solverscope::Diagnosis& diagnosis);
    void fixRequested(const solverscope::Assignments& fix);
    void searchRequested();
    void portraitRequested();

private:
    [[nodiscard]] QWidget* makeRow(const Diagnosis& diagnosis);

    std::vector<Diagnosis> m_diagnoses;
    QVBoxLayout* m_column;
    std::vector<QWidget*> m_rows;
};

} // namespace solverscope
