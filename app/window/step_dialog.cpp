#include "app/window/step_dialog.h"

#include "app/window/lesson_panel.h"
#include "solvers/platform/errors.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"

#include "workbench/study/slider.h"
#include <QCheckBox>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QRegularExpression>
#include <QTextBrowser>

namespace solverscope {

StepDialog::StepDialog(const LessonStep& step, const QString& path, bool isNew, Save save, QWidget* parent)
    : QDialog(parent), m_step(step), m_save(std::move(save)), m_path(new QLineEdit(path)),
      m_title(new QLineEdit(qt(step.title))), m_text(new QPlainTextEdit(qt(step.text))),
      m_question(new QPlainTextEdit(qt(step.question))), m_answer(new QPlainTextEdit(qt(step.answer))),
      m_hasGoal(new QCheckBox(tr("The reader has to reach a &goal"))), m_notice(new NoticeBar)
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
    const auto showPreview = [this, preview] { showStepText(*preview, typedStep(), true, true); };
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

    addGoalRows(*form, showPreview);

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &StepDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &StepDialog::reject);
    auto* sides = new QHBoxLayout;
    sides->addLayout(form, 3);
    sides->addWidget(preview, 2);
    auto* column = new QVBoxLayout(this);
    column->addLayout(sides, 1);
    column->addWidget(m_notice);
    column->addWidget(buttons);
    showPreview();
    m_asOpened = typedStep();
    resize(900, 620);
    m_title->setFocus();
    m_title->selectAll();
}

void StepDialog::addGoalRows(QFormLayout& form, const std::function<void()>& onChange)
{
    const auto addLine = [&](const QString& name, const QString& label, const std::string& text,
                             const QString& example) {
        QLineEdit* edit = m_lines[name] = new QLineEdit(qt(text));
        edit->setObjectName("step-" + name);
        edit->setPlaceholderText(example);
        form.addRow(label, edit);
        connect(edit, &QLineEdit::textChanged, this, onChange);
        return edit;
    };
    const ViewSettings& views = m_step.document.views;
    addLine("slider", tr("Slider"), views.contains(sliderKey) ? views.at(sliderKey) : "",
            tr("Optional, for web pages: method.omega=0.5:1.2"));
    form.addRow({}, m_hasGoal);
    const Goal goal = m_step.goal.value_or(Goal());
    const std::array rows = {
        addLine("goal", tr("Goal"), goal.text, tr("In words")),
        addLine("reach", tr("Reach"), joined(goal.conditions, "; "), "rate < 0.1; work_per_digit < 60"),
        addLine("change", tr("May change"), joined(goal.changeable, "; "), "method.smoother; method.pre"),
        addLine("hint", tr("Hint"), goal.hint, tr("Shown on request")),
        addLine("solution", tr("A solution"), toWords(goal.solution), "method.smoother=red-black")};
    const auto showRows = [=, this, &form] {
        form.setRowVisible(m_question, !m_hasGoal->isChecked());
        for (QLineEdit* row : rows) {
            form.setRowVisible(row, m_hasGoal->isChecked());
        }
    };
    m_hasGoal->setObjectName("step-has-goal");
    m_hasGoal->setChecked(m_step.goal.has_value());
    showRows();
    connect(m_hasGoal, &QCheckBox::toggled, this, showRows);
    connect(m_hasGoal, &QCheckBox::toggled, this, onChange);
}

void StepDialog::offerDocument(const Document& document)
{
    auto* takes = new QCheckBox(tr("Take the &settings and views that are shown now"));
    takes->setObjectName("step-takes-settings");
    auto* column = static_cast<QVBoxLayout*>(layout());
    column->insertWidget(column->indexOf(m_notice), takes);
    connect(takes, &QCheckBox::toggled, this, [this, document, stored = m_step.document](bool isTaken) {
        m_step.document = isTaken ? document : stored;
    });
}

LessonStep StepDialog::typedStep() const
{
    const auto line = [this](const char* name) { return m_lines.at(name)->text().toStdString(); };
    const auto list = [this](const char* name, const char* separators) {
        std::vector<std::string> words;
        for (const QString& word :
             m_lines.at(name)->text().trimmed().split(QRegularExpression(separators), Qt::SkipEmptyParts)) {
            words.push_back(word.trimmed().toStdString());
        }
        return words;
    };
    LessonStep step{m_title->text().toStdString(), m_text->toPlainText().toStdString(),
                    m_hasGoal->isChecked() ? "" : m_question->toPlainText().toStdString(),
                    m_answer->toPlainText().toStdString(), m_step.document};
    step.code = m_step.code;
    step.document.views.erase(sliderKey);
    if (!line("slider").empty()) {
        step.document.views[sliderKey] = line("slider");
    }
    if (m_hasGoal->isChecked()) {
        step.goal = {line("goal"), list("reach", ";"), list("change", "[;,]"), line("hint")};
    }
    return step;
}

void StepDialog::reject()
{
    LessonStep typed = typedStep();
    typed.document = m_asOpened.document;
    if (typed == m_asOpened) {
        QDialog::reject();
        return;
    }
    auto* question = new QMessageBox(QMessageBox::Question, windowTitle(), tr("Discard what you have typed?"),
                                     QMessageBox::Discard | QMessageBox::Cancel, this);
    question->setAttribute(Qt::WA_DeleteOnClose);
    connect(question, &QMessageBox::finished, this, [this](int answer) {
        if (answer == QMessageBox::Discard) {
            QDialog::reject();
        }
    });
    question->open();
}

void StepDialog::accept()
{
    try {
        if (m_path->text().isEmpty()) {
            throw InputError("Choose the lesson's file first.");
        }
        LessonStep step = typedStep();
        if (step.goal) {
            step.goal->solution = parseAssignments(m_lines.at("solution")->text().toStdString());
        }
        const QFileInfo file(m_path->text());
        m_save(step, file.absoluteFilePath() + (file.exists() || !file.suffix().isEmpty() ? "" : ".json"));
        QDialog::accept();
    } catch (const InputError& error) {
        m_notice->setText(error.what());
    }
}

} // namespace solverscope
