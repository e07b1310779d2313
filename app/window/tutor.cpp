#include "app/window/tutor.h"

#include "app/window/main_window.h"
#include "app/window/step_dialog.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/board.h"
#include "widgets/panels/notice_bar.h"

#include "app/window/course_list.h"
#include "app/window/goal_panel.h"
#include <QFileInfo>
#include <QMessageBox>

#include <algorithm>

namespace solverscope {

Tutor::Tutor(MainWindow& window, LessonPanel& panel) : m_window(&window), m_panel(&panel)
{
    connect(&panel.courseList(), &CourseList::chosen, this, &Tutor::open);
    connect(&panel.goalPanel(), &GoalPanel::edited, &window.session(), &Session::edit);
    connect(&panel.goalPanel(), &GoalPanel::dragged, &window.session(), &Session::amend);
    connect(&window.session(), &Session::experimentChanged, this, &Tutor::checkAttempt);
    connect(m_panel, &LessonPanel::hintRequested, this, [this] {
        m_showsHint = true;
        showStep();
    });
    connect(m_panel, &LessonPanel::forwardRequested, this, &Tutor::forward);
    connect(m_panel, &LessonPanel::backRequested, this, &Tutor::back);
    connect(m_panel, &LessonPanel::leaveRequested, this, &Tutor::leave);
    // However the reader starts the run, that answers the question.
    connect(&window.runner(), &Runner::stateChanged, this, [this] {
        const Runner& runner = m_window->runner();
        if (m_isWaiting &&
            (runner.isPlaying() || (runner.scene().snapshot && runner.scene().snapshot->iteration > 0))) {
            reveal();
        }
    });
}

void Tutor::open(const std::string& nameOrPath)
{
    try {
        begin(openLesson(nameOrPath),
              isInCourse(nameOrPath) ? QString() : QFileInfo(qt(nameOrPath)).absoluteFilePath(), 0);
        m_name = nameOrPath;
    } catch (const InputError& error) {
        m_window->notice().setText(error.what());
    }
}

void Tutor::begin(Lesson lesson, const QString& path, int index)
{
    m_lesson = std::move(lesson);
    m_path = path;
    goTo(index);
    emit lessonChanged();
}

void Tutor::goTo(int index)
{
    m_index = index;
    m_isWaiting = m_hasMetGoal = m_showsHint = false;
    const LessonStep& step = m_lesson->steps.at(index);
    const bool waits = !step.question.empty();
    Document document = step.document;
    document.title = m_lesson->title;
    if (waits) {
        document.focus = step.whileAsking().focus;
    }
    m_window->setVeiled(waits);
    // The run waits at its start. Opening another experiment starts it anew, and the same one must be reset.
    const bool isSameExperiment = document.experiment == m_window->session().document().experiment;
    m_window->runner().pause();
    m_window->session().openExample(document);
    m_window->session().fenceUndo(true); // Beyond it lies another step's run.
    if (isSameExperiment) {
        m_window->runner().reset();
    }
    m_window->lookAt(document.focus);
    m_isWaiting = waits;
    m_panel->goalPanel().showProgress({});
    checkAttempt();
    showStep();
}

void Tutor::showStep()
{
    const bool hasGoal = m_lesson->steps.at(m_index).goal.has_value();
    m_panel->showStep(*m_lesson, m_index, hasGoal ? m_hasMetGoal : !m_isWaiting, m_showsHint);
}

void Tutor::checkAttempt()
{
    m_goalCheck.cancel();
    if (!m_lesson || !m_lesson->steps.at(m_index).goal) {
        return;
    }
    const LessonStep& step = m_lesson->steps.at(m_index);
    const Experiment& attempt = m_window->session().document().experiment;
    m_panel->goalPanel().showAttempt(*step.goal, attempt);
    const auto show = [this](const GoalProgress& progress) {
        m_panel->goalPanel().showProgress(progress);
        if (std::exchange(m_hasMetGoal, progress.isMet()) != progress.isMet()) {
            showStep();
        }
    };
    const auto job = [show, goal = *step.goal, start = step.document.experiment,
                      attempt](const BackgroundTask::Send&) {
        return [show, progress = progressOf(goal, start, attempt)] { show(progress); };
    };
    m_goalCheck.start({}, job, [show](const QString& message) { show({.obstacle = message.toStdString()}); });
}

void Tutor::reveal()
{
    m_isWaiting = false;
    m_window->setVeiled(false);
    m_window->board().showOnly(m_lesson->steps.at(m_index).document.focus.views);
    showStep();
}

void Tutor::forward()
{
    if (!m_lesson) {
        return;
    }
    if (m_isWaiting) {
        reveal();
        m_window->lookAt(m_lesson->steps.at(m_index).document.focus);
    } else if (m_index + 1 < std::ssize(m_lesson->steps)) {
        goTo(m_index + 1);
    } else {
        if (m_path.isEmpty()) {
            m_panel->courseList().markDone(m_name);
        }
        leave();
    }
}

bool Tutor::isAtEnd() const
{
    return m_lesson && !m_isWaiting && m_index + 1 == std::ssize(m_lesson->steps);
}

void Tutor::back()
{
    if (m_lesson) {
        goTo(std::max(m_index - 1, 0));
    }
}

void Tutor::leave()
{
    m_lesson.reset();
    m_window->session().fenceUndo(false);
    m_goalCheck.cancel();
    m_isWaiting = false;
    m_window->setVeiled(false);
    m_window->board().showOnly({});
    m_panel->showCourse();
    emit lessonChanged();
}

void Tutor::addStep()
{
    const Scene& scene = m_window->runner().scene();
    if (!scene.snapshot) {
        m_window->notice().setText(tr("There is no run to make a step of."));
        return;
    }
    LessonStep step{.title = scene.setup->solverTitle(),
                    .document = m_window->exportSource().documentFor("all")};
    step.document.pins = m_window->session().document().pins;
    // Only a run that was stopped on the way is meant to be seen at that step.
    if (m_window->runner().isPlaying() || scene.isAtEnd() ||
        (scene.snapshot->iteration == 0 && !scene.inspection)) {
        step.document.focus.step.reset();
    }
    const auto save = [this](const LessonStep& typed, const QString& path) {
        const Lesson lesson = addStepToFile(typed, path.toStdString());
        begin(readLesson(path.toStdString()), path, static_cast<int>(lesson.steps.size()) - 1);
    };
    (new StepDialog(step, m_path, true, save, m_window))->open();
}

Lesson Tutor::lessonInFile() const
{
    Lesson lesson = readLesson(m_path.toStdString());
    if (m_index >= std::ssize(lesson.steps) || lesson.steps[m_index] != m_lesson.value().steps.at(m_index)) {
        throw InputError("This step has been changed or moved in the lesson's file. Open the lesson again, "
                         "so that nothing is overwritten.");
    }
    return lesson;
}

void Tutor::editStep()
{
    const auto save = [this](const LessonStep& typed, const QString& path) {
        Lesson lesson = lessonInFile();
        lesson.steps.at(m_index) = typed;
        saveLesson(lesson, path.toStdString());
        begin(readLesson(path.toStdString()), path, m_index);
    };
    const LessonStep& step = m_lesson.value().steps.at(m_index);
    auto* dialog = new StepDialog(step, m_path, false, save, m_window);
    Document shown = m_window->session().document();
    shown.title = step.document.title;
    shown.focus = step.document.focus;
    if (!m_isWaiting && !shown.focus.views.empty()) {
        shown.focus.views = m_window->board().shownViews();
    }
    if (shown.experiment != step.document.experiment || shown.views != step.document.views ||
        shown.pins != step.document.pins ||
        !std::ranges::is_permutation(shown.focus.views, step.document.focus.views)) {
        dialog->offerDocument(shown);
    }
    dialog->open();
}

void Tutor::removeStep()
{
    auto* question = new QMessageBox(QMessageBox::Question, tr("Remove the step"),
                                     tr("Remove this step from the lesson's file? That cannot be undone."),
                                     QMessageBox::Yes | QMessageBox::Cancel, m_window);
    question->setAttribute(Qt::WA_DeleteOnClose);
    connect(question, &QMessageBox::finished, this, [this](int answer) {
        if (answer != QMessageBox::Yes) {
            return;
        }
        try {
            Lesson lesson = lessonInFile();
            if (lesson.steps.size() == 1) {
                throw InputError("A lesson keeps at least one step.");
            }
            lesson.steps.erase(lesson.steps.begin() + m_index);
            saveLesson(lesson, m_path.toStdString());
            begin(lesson, m_path, std::max(m_index - 1, 0));
        } catch (const InputError& error) {
            m_window->notice().setText(error.what());
        }
    });
    question->open();
}

} // namespace solverscope
