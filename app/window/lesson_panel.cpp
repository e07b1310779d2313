#include "app/window/lesson_panel.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QTextBrowser>
#include <QToolButton>

namespace solverscope {
namespace {

/// A tinted box with a heading. The tint is translucent, so that it suits light and dark.
QString calloutHtml(const QString& heading, const std::string& text, const QString& tint)
{
    return "<table width='100%' cellpadding='9' style='margin-top: 10px; background-color: rgba(" + tint +
           ", 0.13)'><tr><td><p><b>" + heading + "</b></p>" + qt(lessonHtml(text)) + "</td></tr></table>";
}

} // namespace

void showStepText(QTextBrowser& browser, const LessonStep& step, bool isRevealed)
{
    QString html = "<h3>" + qt(step.title).toHtmlEscaped() + "</h3>" + qt(lessonHtml(step.text));
    if (!step.question.empty()) {
        html += calloutHtml("Predict", step.question, "86, 180, 233");
    }
    if (isRevealed && !step.answer.empty()) {
        html += calloutHtml("Answer", step.answer, "0, 158, 115");
    }
    browser.document()->setDefaultStyleSheet(
        "p { margin-top: 0px; margin-bottom: 7px; line-height: 112%; } h3 { margin-bottom: 9px; }");
    browser.setHtml(html);
}

LessonPanel::LessonPanel(QWidget* parent)
    : QStackedWidget(parent), m_place(new QLabel), m_text(new QTextBrowser),
      m_back(new QPushButton(tr("Back"))), m_forward(new QPushButton)
{
    addWidget(makeCoursePage());
    addWidget(makeStepPage());
}

QWidget* LessonPanel::makeCoursePage()
{
    auto* list = new QListWidget;
    list->setObjectName("course");
    list->setAccessibleName(tr("Lessons"));
    list->setWordWrap(true);
    list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list->viewport()->setCursor(Qt::PointingHandCursor);
    for (const CourseEntry& entry : course()) {
        auto* item = new QListWidgetItem(QString::number(list->count() + 1) + ". " + qt(entry.title), list);
        item->setData(Qt::UserRole, qt(entry.name));
        item->setToolTip(plainToolTip(qt(entry.summary)));
    }
    const auto choose = [this](const QListWidgetItem* item) {
        emit lessonChosen(item->data(Qt::UserRole).toString().toStdString());
    };
    connect(list, &QListWidget::itemClicked, this, choose);
    connect(list, &QListWidget::itemActivated, this, choose);

    auto* hint = new QLabel(tr("Each step asks you to predict, and then runs the answer. To write your own, "
                               "set up a run and choose Lessons, Add this as a step."));
    hint->setObjectName("quiet");
    hint->setWordWrap(true);
    hint->setMargin(7);
    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins(2, 6, 2, 2);
    column->addWidget(list, 1);
    column->addWidget(hint);
    return page;
}

QWidget* LessonPanel::makeStepPage()
{
    m_place->setObjectName("quiet");
    m_place->setTextFormat(Qt::PlainText);
    m_place->setWordWrap(true);
    m_place->setMinimumWidth(100);
    m_text->setObjectName("lesson-text");
    m_text->setAccessibleName(tr("Text of the step"));
    m_text->document()->setDocumentMargin(0);
    m_back->setObjectName("lesson-back");
    m_forward->setObjectName("lesson-forward");
    m_forward->setAutoDefault(true); // So that Enter presses it.
    QToolButton* present = iconButton("enlarge", tr("Present on the full screen"));
    QToolButton* leave = iconButton("close", tr("Leave the lesson"));
    connect(m_back, &QPushButton::clicked, this, &LessonPanel::backRequested);
    connect(m_forward, &QPushButton::clicked, this, &LessonPanel::forwardRequested);
    connect(present, &QToolButton::clicked, this, &LessonPanel::presentationRequested);
    connect(leave, &QToolButton::clicked, this, &LessonPanel::leaveRequested);

    auto* top = new QHBoxLayout;
    top->addWidget(m_place, 1);
    top->addWidget(present, 0, Qt::AlignTop);
    top->addWidget(leave, 0, Qt::AlignTop);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(m_back);
    bottom->addWidget(m_forward, 1);
    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins(10, 8, 10, 8);
    column->addLayout(top);
    column->addWidget(m_text, 1);
    column->addLayout(bottom);
    return page;
}

void LessonPanel::showCourse()
{
    setCurrentIndex(0);
}

void LessonPanel::showStep(const Lesson& lesson, int index, bool isRevealed)
{
    const LessonStep& step = lesson.steps.at(index);
    if (currentIndex() == 0) {
        setCurrentIndex(1);
        m_forward->setFocus();
    }
    showStepText(*m_text, step, isRevealed);
    m_text->moveCursor(isRevealed && !step.question.empty() ? QTextCursor::End : QTextCursor::Start);
    m_place->setText(
        tr("%1 · %2\u00A0of\u00A0%3")
            .arg(qt(lesson.title), QString::number(index + 1), QString::number(lesson.steps.size())));
    m_back->setEnabled(index > 0);
    const QString onward = index + 1 == std::ssize(lesson.steps) ? tr("Finish") : tr("Next");
    m_forward->setText(isRevealed ? onward : tr("Run and reveal"));
}

QString LessonPanel::shownText() const
{
    return currentIndex() == 0 ? QString() : m_text->toPlainText();
}

} // namespace solverscope
