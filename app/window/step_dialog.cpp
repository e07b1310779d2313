#include "app/window/step_dialog.h"

#include "app/window/lesson_panel.h"
#include "solvers/platform/errors.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"

#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QTextBrowser>

namespace solverscope {

StepDialog::StepDialog(const LessonStep& step, const QString& path, bool isNew, Save save, QWidget* parent)
    : QDialog(parent), m_document(step.document), m_save(std::move(save)), m_path(new QLineEdit(path)),
      m_title(new QLineEdit(qt(step.title))), m_text(new QPlainTextEdit(qt(step.text))),
      m_question(new QPlainTextEdit(qt(step.question))), m_answer(new QPlainTextEdit(qt(step.answer))),
      m_notice(new NoticeBar)
{
    setWindowTitle(isNew ? tr("Add this as a step") : tr("Edit the step"));
    setAttribute(Qt::WA_DeleteOnClose);
    m_path->setObjectName("step-file");
    m_path->setAccessibleName(tr("Lesson file"));
    m_path->setPlaceholderText(tr("A new file, or one to add to"));
    auto* choose = new QPushButton(tr("Choose…"));
    choose->setAutoDefault(false);
    connect(choose, &QPushButton::clicked, this, [this] {
        if (const QString chosen = askFileToWrite(*this, tr("A new lesson, or one to add to"), "lesson",
                                                  {tr("Lesson (*.json)")}, false);
            !chosen.isEmpty()) {
            m_path->setText(chosen);
        }
    });
    auto* file = new QWidget;
    file->setEnabled(isNew);
    auto* fileLine = new QHBoxLayout(file);
    fileLine->setContentsMargins(0, 0, 0, 0);
    fileLine->addWidget(m_path, 1);
    fileLine->addWidget(choose);

    auto* preview = new QTextBrowser;
    preview->setObjectName("preview-text");
    preview->setAccessibleName(tr("Preview"));
    const auto showPreview = [this, preview] { showStepText(*preview, typedStep(), true); };
    auto* form = new QFormLayout;
    form->addRow(tr("Lesson"), file);
    form->addRow(tr("&Title"), m_title);
    m_title->setObjectName("step-title");
    connect(m_title, &QLineEdit::textChanged, this, showPreview);
    for (const auto& [edit, name, label, hint] :
         {std::tuple(m_text, "step-text", tr("Te&xt"),
                     tr("Formulas go between dollar signs: $\\rho(E) < 1$. **Bold** has two stars.")),
          std::tuple(m_question, "step-question", tr("&Question"),
                     tr("Optional. The run then waits for a prediction.")),
          std::tuple(m_answer, "step-answer", tr("&Answer"), tr("Shown when the run starts."))}) {
        edit->setObjectName(name);
        edit->setPlaceholderText(hint);
        edit->setTabChangesFocus(true);
        form->addRow(label, edit);
        connect(edit, &QPlainTextEdit::textChanged, this, showPreview);
    }

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &StepDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* sides = new QHBoxLayout;
    sides->addLayout(form, 3);
    sides->addWidget(preview, 2);
    auto* column = new QVBoxLayout(this);
    column->addLayout(sides, 1);
    column->addWidget(m_notice);
    column->addWidget(buttons);
    showPreview();
    resize(900, 500);
    m_title->setFocus();
    m_title->selectAll();
}

LessonStep StepDialog::typedStep() const
{
    return {m_title->text().toStdString(), m_text->toPlainText().toStdString(),
            m_question->toPlainText().toStdString(), m_answer->toPlainText().toStdString(), m_document};
}

void StepDialog::accept()
{
    try {
        if (m_path->text().isEmpty()) {
            throw InputError("Choose the lesson's file first.");
        }
        m_save(typedStep(), QFileInfo(m_path->text()).absoluteFilePath());
        QDialog::accept();
    } catch (const InputError& error) {
        m_notice->setText(error.what());
    }
}

} // namespace solverscope
