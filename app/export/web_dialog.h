#pragma once

#include "app/export/exporter.h"
#include "workbench/lesson/lesson.h"

#include <QDialog>

class QComboBox;
class QLineEdit;

namespace solverscope {

class NoticeBar;

/// Asks what to publish as web pages, with which slider, and where.
class WebDialog : public QDialog {
    Q_OBJECT

public:
    WebDialog(const ExportSource& source, std::optional<Lesson> lesson, Exporter& exporter, QWidget* parent);

    /// Stays open, with the reason, if the pages could not be written.
    void accept() override;

signals:
    /// The slider, for the document to keep.
    void styled(const solverscope::Assignments& changes);

private:
    void offerSliders(const Document& document);

    /// Empty if there is no run.
    std::optional<Document> m_run;
    std::optional<Lesson> m_lesson;
    Exporter* m_exporter;
    QComboBox* m_what;
    QComboBox* m_key;
    QLineEdit* m_values;
    QLineEdit* m_folder;
    NoticeBar* m_notice;
};

} // namespace solverscope
