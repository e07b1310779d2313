#include "app/window/main_window.h"

#include "app/export/figure_dialog.h"
#include "app/window/menus.h"
#include "app/window/race_window.h"
#include "app/window/roles_dialog.h"
#include "app/window/side_bar.h"
#include "app/window/solve_picker.h"
#include "app/window/sweep_window.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/board.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notes_button.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/setup_form.h"
#include "widgets/panels/status_label.h"
#include "widgets/panels/timeline.h"

#include "app/export/web_dialog.h"
#include "app/window/course_list.h"
#include <QApplication>
#include <QCloseEvent>
#include <QDateTime>
#include <QFileInfo>
#include <QInputDialog>
#include <QLabel>
#include <QMimeData>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QToolButton>
#include <QWindow>

namespace solverscope {
namespace {

/// Before any widget is made, since under a style sheet some keep the font that they were made with.
Theme applyRememberedTheme()
{
    const bool desktopIsDark = QApplication::palette().window().color().lightness() < 128;
    const Theme theme{.isDark = QSettings().value("dark", desktopIsDark).toBool()};
    applyTheme(theme);
    return theme;
}

} // namespace

MainWindow::MainWindow(const Document& document, const QString& path)
    : m_theme(applyRememberedTheme()), m_session(document, path),
      m_exporter([this] { return exportSource(); }, *this), m_splitter(new QSplitter), m_form(new SetupForm),
      m_board(new Board), m_timeline(new Timeline), m_notice(new NoticeBar), m_doctor(new DoctorPanel),
      m_summary(new StatusLabel), m_notes(new NotesButton),
      m_activity(new ActivityBar([this] { return activity(); })), m_offer(new NoticeBar),
      m_problemOffer(new NoticeBar), m_rhsSource(new QLabel), m_solves(new SolvePicker),
      m_guestTrouble(new NoticeBar), m_lessons(new LessonPanel), m_sideBar(new SideBar(m_form, m_lessons)),
      m_tutor(*this, *m_lessons), m_presentation(*this), m_recovery(m_session)
{
    passOnTheme();
    setAcceptDrops(true);
    layOut();
    connectSession();
    connectRunner();
    connectPanes();
    connectDoctor();
    connectLessons();
    letSpacePressButtons(*this);
    addMenusAndToolBar(*this);
    restoreLayout();
    runExperiment(nullptr);
    m_runner.setPins(document.pins);
    if (document.focus != Focus()) {
        lookAt(document.focus);
    }
    if (!path.isEmpty()) {
        m_notice->setText(qt(warningOnFigure(path.toStdString())));
    }
    offerRecovery();
    showTitle();
    m_board->panes().front()->canvas().setFocus();
}

void MainWindow::connectSession()
{
    connect(m_form, &SetupForm::edited, &m_session, &Session::edit);
    connect(m_form, &SetupForm::dragged, &m_session, &Session::amend);
    connect(m_form, &SetupForm::sweepRequested, this, &MainWindow::showSweep);
    connect(&m_session, &Session::identityChanged, this, [this] {
        m_runner.followFiles();
        m_runner.setPins(m_session.document().pins);
    });
    connect(&m_session, &Session::experimentChanged, this, &MainWindow::runExperiment);
    connect(&m_session, &Session::viewsChanged, this, &MainWindow::showScene);
    connect(&m_session, &Session::identityChanged, this, &MainWindow::showTitle);
    connect(&m_session, &Session::failed, m_notice, &NoticeBar::setText);
    connect(&m_session, &Session::focusRequested, this, &MainWindow::lookAt);
    connect(&m_session, &Session::choiceNeeded, this, &MainWindow::askWhichMatrix);
    connect(&m_session, &Session::rolesNeeded, this, &MainWindow::askForRoles);
    connect(m_solves, &SolvePicker::picked, &m_session, &Session::edit);
    connect(m_solves, &SolvePicker::troubleChanged, m_guestTrouble, &NoticeBar::setText);
    m_takeOffer = m_problemOffer->addButton({});
    connect(m_takeOffer, &QToolButton::clicked, this, [this] {
        if (const SetupPtr setup = m_runner.scene().setup; setup && setup->problem->offer) {
            m_session.edit({{setup->problem->offer->key, setup->problem->offer->value}});
        }
    });

    connect(&m_exporter, &Exporter::started, m_activity, &ActivityBar::watch);
    connect(&m_exporter, &Exporter::failed, m_notice, &NoticeBar::setText);
    connect(&m_exporter, &Exporter::finished, this,
            [this](const QString& message) { statusBar()->showMessage(message, 4000); });
}

void MainWindow::connectRunner()
{
    connect(&m_runner, &Runner::sceneReplaced, this, [this] {
        showScene();
        showProgressOfRun();
    });
    connect(&m_runner, &Runner::sceneChanged, this, [this](View::Change change) {
        m_board->updateScene(m_runner.scene(), change);
        showProgressOfRun();
    });
    connect(&m_runner, &Runner::filesReread, this,
            [this] { m_notice->setText(tr("The problem's files have changed, and have been read again.")); });
    connect(&m_runner, &Runner::refused, m_notice, &NoticeBar::setText);
    connect(&m_runner, &Runner::stateChanged, m_activity, &ActivityBar::watch);
    connect(m_activity, &ActivityBar::cancelled, this, &MainWindow::cancelActivity);
    connect(m_timeline, &Timeline::scrubbed, &m_runner, &Runner::seek);
    connect(m_timeline, &Timeline::speedChanged, &m_runner, &Runner::setSpeed);
}

void MainWindow::connectPanes()
{
    for (const ViewPane* pane : m_board->panes()) {
        connect(pane, &ViewPane::edited, &m_session, &Session::edit);
        connect(pane, &ViewPane::suggestionTaken, this, [this](const Experiment& experiment) {
            m_session.replaceExperiment(experiment, tr("the suggestion"));
        });
        connect(pane, &ViewPane::stageChosen, &m_runner, &Runner::inspect);
        connect(pane, &ViewPane::modeChosen, &m_runner, &Runner::pickMode);
        connect(pane, &ViewPane::exportRequested, this, [this, pane] { m_exporter.ask(pane->name()); });
        connect(pane, &ViewPane::copyRequested, this, [this, pane] { m_exporter.copy(pane->name()); });
    }
}

void MainWindow::connectLessons()
{
    connect(&m_session, &Session::lessonFound, this,
            [this](const QString& path) { m_tutor.open(QFileInfo(path).absoluteFilePath().toStdString()); });
    connect(&m_tutor, &Tutor::lessonChanged, this, [this] {
        m_sideBar->showLessons();
        arrangeSideBar();
    });
    connect(&m_presentation, &Presentation::activeChanged, this, &MainWindow::arrangeSideBar);
    connect(m_lessons, &LessonPanel::presentationRequested, this,
            [this] { m_presentation.setActive(!m_presentation.isActive()); });
}

void MainWindow::offerRecovery()
{
    const QString path = m_recovery.claimAbandoned();
    if (path.isEmpty()) {
        return;
    }
    m_offer->setText(tr("Solverscope ended with an unsaved experiment, last changed on %1.")
                         .arg(QFileInfo(path).lastModified().toString("d MMMM 'at' HH:mm")));
    const auto discard = [this] {
        m_recovery.discardClaimed();
        m_offer->setText({});
    };
    connect(m_offer->addButton(tr("Restore it")), &QToolButton::clicked, this, [=, this] {
        try {
            const Document document = openDocument(path.toStdString());
            checkViews(document);
            m_session.restore(document);
            m_offer->setText({});
            // Only once this window has a copy of its own.
            connect(&m_recovery, &Recovery::kept, this, discard, Qt::SingleShotConnection);
        } catch (const InputError& error) {
            m_notice->setText(error.what());
        }
    });
    connect(m_offer->addButton(tr("Discard it")), &QToolButton::clicked, this, discard);
}

void MainWindow::setTheme(const Theme& theme)
{
    m_theme = theme;
    applyTheme(theme);
    passOnTheme();
}

void MainWindow::passOnTheme()
{
    m_board->setTheme(m_theme);
    m_lessons->courseList().setTheme(m_theme);
}

void MainWindow::open(const QStringList& paths)
{
    if (paths.size() == 1) {
        m_session.open(paths.front());
    } else if (!paths.isEmpty()) {
        m_session.openTogether(paths);
    }
    m_activity->watch();
}

template <class Chooser>
void MainWindow::showChooser(Chooser* chooser)
{
    m_runner.followFiles();
    connect(chooser, &Chooser::runChosen, this, [this](const Experiment& experiment) {
        m_session.replaceExperiment(experiment, tr("the chosen run"));
        m_runner.play();
        raise();
    });
    chooser->show();
    chooser->windowHandle()->setTransientParent(nullptr); // So that it can go behind the run that it opens.
}

void MainWindow::showSweep(const std::string& key)
{
    auto* sweep = new SweepWindow(m_session.document().experiment, key, m_theme, this);
    sweep->follow(m_session.document());
    connect(&m_session, &Session::identityChanged, sweep,
            [this, sweep] { sweep->follow(m_session.document()); });
    connect(sweep, &SweepWindow::renewalRequested, this, [this, sweep](const std::string& swept) {
        sweep->close();
        showSweep(m_session.document().experiment.find(swept) != nullptr ? swept : "");
    });
    showChooser(sweep);
}

void MainWindow::showRace()
{
    showChooser(new RaceWindow(m_session.document().experiment, m_theme, this));
}

void MainWindow::showFigureDialog()
{
    if (!m_runner.scene().snapshot) {
        m_notice->setText(tr("There is no run to export."));
        return;
    }
    auto* dialog = new FigureDialog(exportSource(), m_exporter, this);
    connect(dialog, &FigureDialog::styled, &m_session, &Session::edit);
    dialog->open();
}

void MainWindow::showWebDialog()
{
    auto* dialog = new WebDialog(exportSource(), m_tutor.lesson(), m_exporter, this);
    connect(dialog, &WebDialog::styled, &m_session, &Session::edit);
    dialog->open();
}

void MainWindow::lookAt(const Focus& focus)
{
    m_board->showOnly(focus.views);
    m_board->setFramings(focus.framings, !m_runner.scene().setup);
    m_runner.lookAt(focus);
}

void MainWindow::setVeiled(bool veiled)
{
    m_isVeiled = veiled;
    m_board->setVeiled(veiled);
    m_sideBar->setVeiled(veiled);
    showScene();
    showProgressOfRun();
}

void MainWindow::askWhichMatrix(const QString& path, const QStringList& names, const Assignments& changes)
{
    auto* question = new QInputDialog(this);
    question->setAttribute(Qt::WA_DeleteOnClose);
    question->setWindowTitle(QFileInfo(path).fileName());
    question->setLabelText(tr("This file holds several matrices. Which one is A?"));
    question->setComboBoxItems(names);
    connect(question, &QInputDialog::textValueSelected, this, [this, path, changes](const QString& name) {
        Assignments all = changes;
        all.push_back({"problem.variable", name.toStdString()});
        m_session.open(path, all);
    });
    question->open();
}

void MainWindow::askForRoles(const std::vector<FileRole>& guessed)
{
    auto* question = new RolesDialog(guessed, this);
    connect(question, &QDialog::accepted, this, [this, question] {
        m_session.open(question->roles());
        m_activity->watch();
    });
    question->open();
}

void MainWindow::showOriginOfProblem()
{
    const SetupPtr& setup = m_runner.scene().setup;
    const QString source = setup ? qt(setup->problem->rhsSource) : QString();
    m_rhsSource->setText(m_rhsSource->fontMetrics().elidedText(tr("Right-hand side: %1").arg(source),
                                                               Qt::ElideMiddle, 22 * m_theme.fontSize));
    m_rhsSource->setToolTip("<p>" + source.toHtmlEscaped() + "</p>");
    m_rhsSource->setVisible(!source.isEmpty());
    if (setup) {
        m_solves->setSolve(setup->problem->guest);
    }
    // An offer that was dismissed stays so while the same offer stands.
    const Offer offer = setup ? setup->problem->offer.value_or(Offer()) : Offer();
    if (const std::string about = setup ? setup->problem->title + offer.reason : "";
        setup && std::exchange(m_offered, about) != about) {
        m_problemOffer->setText(qt(offer.reason));
        m_takeOffer->setText(qt(offer.action));
    }
}

void MainWindow::runExperiment(const SetupPtr& prepared)
{
    const Experiment& experiment = m_session.document().experiment;
    m_notice->setText({});
    m_diagnosis.cancel();
    m_doctor->setDiagnoses({});
    m_isExaminedEarly = false;
    m_form->setExperiment(experiment);
    m_runner.start(experiment, prepared);
}

void MainWindow::showScene()
{
    const ViewSettings& settings = m_session.document().views;
    m_board->setScene(m_runner.scene(), m_isVeiled ? withoutOutcome(settings) : settings);
}

void MainWindow::showProgressOfRun()
{
    const Scene& scene = m_runner.scene();
    m_summary->setText(m_isVeiled && scene.setup ? qt(scene.setup->problem->title)
                                                 : dotted({scene.heading(), scene.summary()}));
    showOriginOfProblem();
    if (const std::string refusals = joined(scene.refusalsOfPins(), " ");
        scene.setup && std::exchange(m_refusalsOfPins, refusals) != refusals && !refusals.empty()) {
        m_notice->setText(qt(refusals));
    }
    m_notes->setNotes(m_isVeiled ? std::vector<std::string>() : scene.notes());
    m_timeline->setPosition(scene.snapshot ? scene.snapshot->iteration : 0,
                            scene.history ? scene.history->iterations() : 0);
    consultDoctor();
}

void MainWindow::showTitle()
{
    const QString name =
        m_session.path().isEmpty() ? qt(m_session.document().title) : QFileInfo(m_session.path()).fileName();
    setWindowTitle((name.isEmpty() ? tr("Untitled") : name) + "[*]");
    setWindowModified(m_session.isModified());
}

ExportSource MainWindow::exportSource() const
{
    ExportSource source{m_runner.scene(), m_session.document().views, m_board->shownViews()};
    source.pins = m_session.document().pins;
    source.scene.trail.clear(); // The experiment in a figure could not bring it back.
    for (const ViewPane* pane : m_board->panes()) {
        source.framings[pane->name()] = pane->canvas().framing();
    }
    return source;
}

std::optional<Activity> MainWindow::activity()
{
    if (m_exporter.isBusy() || m_diagnosis.isBusy()) {
        return m_exporter.isBusy() ? m_exporter.activity() : m_diagnosis.activity();
    }
    return m_session.loading().isBusy() ? m_session.loading().activity() : m_runner.activity();
}

void MainWindow::cancelActivity()
{
    if (m_exporter.isBusy()) {
        m_exporter.cancel();
    } else if (m_session.loading().isBusy()) {
        m_session.loading().cancel();
    } else {
        m_diagnosis.cancel();
        m_runner.cancel();
    }
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    for (QWidget* child : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (child->isWindow() && child->isVisible()) {
            child->close();
        }
    }
    m_presentation.setActive(false);
    saveLayout();
    m_session.keepForNextTime();
    event->accept();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    const QList<QUrl> urls = event->mimeData()->urls();
    event->setAccepted(!urls.isEmpty() && std::ranges::all_of(urls, &QUrl::isLocalFile));
}

void MainWindow::dropEvent(QDropEvent* event)
{
    QStringList paths;
    std::ranges::transform(event->mimeData()->urls(), std::back_inserter(paths), &QUrl::toLocalFile);
    open(paths);
}

} // namespace solverscope
