#include "app/window/lesson_panel.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/buttons.h"

#include "app/window/course_list.h"
#include "app/window/goal_panel.h"
#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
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

void showStepText(QTextBrowser& browser, const LessonStep& step, bool isRevealed, bool showsHint)
{
    QString html = "<h3>" + qt(step.title).toHtmlEscaped() + "</h3>" + qt(lessonHtml(step.text));
    if (!step.code.empty()) {
        html += "<table width='100%' cellpadding='7' style='margin-top: 8px; background-color: rgba(128, "
                "128, 128,  "
                "0.1)'><tr><td><pre>" +
                qt(step.code).toHtmlEscaped() + "</pre></td></tr></table>";
    }
    if (step.goal) {
        html += calloutHtml("Goal", step.goal->text, "86, 180, 233");
        html += showsHint && !step.goal->hint.empty() ? calloutHtml("Hint", step.goal->hint, "230, 159, 0")
                                                      : QString();
    }
    if (!step.question.empty()) {
        html += calloutHtml("Predict", step.question, "86, 180, 233");
    }
    if (isRevealed && (step.goal || !step.answer.empty())) {
        html += calloutHtml(step.goal ? "Reached" : "Answer", step.answer, "0, 158, 115");
    }
    browser.document()->setDefaultStyleSheet(
        "p { margin-top: 0px; margin-bottom: 7px; line-height: 112%; } h3 { margin-bottom: 9px; } "
        "pre { font-family: 'DejaVu Sans Mono', monospace; font-size: small; }");
    browser.setWordWrapMode(QTextOption::WordWrap); // A formula that is too long scrolls.
    browser.setHtml(html);
}

LessonPanel::LessonPanel(QWidget* parent)
    : QStackedWidget(parent), m_course(new CourseList), m_goal(new GoalPanel),
      m_hint(linkButton(tr("Show a hint"))), m_place(new QLabel), m_text(new QTextBrowser),
      m_back(new QPushButton(tr("Back"))), m_forward(new QPushButton)
{
    addWidget(makeCoursePage());
    addWidget(makeStepPage());
}

QWidget* LessonPanel::makeCoursePage()
{
    auto* hint = new QLabel(tr("Each step asks you to predict, and then runs the answer. To write your own, "
                               "set up a run and choose Lessons, Add this as a step."));
    hint->setObjectName("quiet");
    hint->setWordWrap(true);
    hint->setMargin(7);
    auto* page = new QWidget;
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins(2, 6, 2, 2);
    column->addWidget(m_course, 1);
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
    m_hint->setObjectName("lesson-hint");
    connect(m_hint, &QToolButton::clicked, this, &LessonPanel::hintRequested);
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
    column->addWidget(m_hint, 0, Qt::AlignRight);
    column->addWidget(m_goal);
    column->addLayout(bottom);
    return page;
}

void LessonPanel::showCourse()
{
    setCurrentIndex(0);
}

void LessonPanel::showStep(const Lesson& lesson, int index, bool isRevealed, bool showsHint)
{
    const LessonStep& step = lesson.steps.at(index);
    if (currentIndex() == 0) {
        setCurrentIndex(1);
        m_forward->setFocus();
    }
    m_goal->setVisible(step.goal.has_value());
    m_hint->setVisible(step.goal && !step.goal->hint.empty() && !showsHint && !isRevealed);
    showStepText(*m_text, step, isRevealed, showsHint);
    const bool hasNews = showsHint || (isRevealed && (step.goal || !step.question.empty()));
    m_text->moveCursor(hasNews ? QTextCursor::End : QTextCursor::Start);
    m_text->horizontalScrollBar()->setValue(0);
    m_place->setText(
        tr("%1 · %2\u00A0of\u00A0%3")
            .arg(qt(lesson.title), QString::number(index + 1), QString::number(lesson.steps.size())));
    m_back->setEnabled(index > 0);
    const QString onward = index + 1 == std::ssize(lesson.steps) ? tr("Finish") : tr("Next");
    const QString pending = step.goal ? tr("Skip") : tr("Run and reveal");
    m_forward->setText(isRevealed ? onward : pending);
}

QString LessonPanel::shownText() const
{
    return currentIndex() == 0 ? QString() : m_text->toPlainText().remove(QChar(0x2060));
}

} // namespace solverscope
