#pragma once

#include "workbench/lesson/lesson.h"

#include <QDialog>

class QCheckBox;
class QFormLayout;
class QLineEdit;
class QPlainTextEdit;

namespace solverscope {

class NoticeBar;

/// Asks for the words of a step, and shows how they will look.
class StepDialog : public QDialog {
    Q_OBJECT

public:
    /// The dialog stays open, with what was typed, if `save` throws an `InputError`.
    using Save = std::function<void(const LessonStep& step, const QString& path)>;

    /// `path` is the lesson's file; it can be changed only if the step `isNew`.
    StepDialog(const LessonStep& step, const QString& path, bool isNew, Save save, QWidget* parent);

    /// Lets the user replace the step's settings by these.
    void offerDocument(const Document& document);
    void accept() override;
    /// Asks first, if something has been typed.
    void reject() override;

private:
    void addGoalRows(QFormLayout& form, const std::function<void()>& onChange);
    [[nodiscard]] LessonStep typedStep() const;

    LessonStep m_step;
    LessonStep m_asOpened;
    Save m_save;
    QLineEdit* m_path;
    QLineEdit* m_title;
    QPlainTextEdit* m_text;
    QPlainTextEdit* m_question;
    QPlainTextEdit* m_answer;
    QCheckBox* m_hasGoal;
    std::map<QString, QLineEdit*> m_lines;
    NoticeBar* m_notice;
};

} // namespace solverscope
