#include "app/window/main_window.h"

#include "app/window/menus.h"
#include "app/window/race_window.h"
#include "app/window/sweep_window.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/board.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/setup_form.h"
#include "widgets/panels/timeline.h"
#include "widgets/views/wording.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QFileInfo>
#include <QInputDialog>
#include <QLabel>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QWindow>

namespace solverscope {

MainWindow::MainWindow(const Document& document, const QString& path)
    : m_session(document, path), m_exporter([this] { return exportSource(); }, *this),
      m_splitter(new QSplitter), m_form(new SetupForm), m_board(new Board), m_timeline(new Timeline),
      m_notice(new NoticeBar), m_doctor(new DoctorPanel), m_summary(new QLabel),
      m_activity(new ActivityBar([this] { return activity(); }))
{
    const bool desktopIsDark = QApplication::palette().window().color().lightness() < 128;
    setTheme({.isDark = QSettings().value("dark", desktopIsDark).toBool()});
    setAcceptDrops(true);
    layOut();
    connectSession();
    connectRunner();
    connectPanes();
    connectDoctor();
    addMenusAndToolBar(*this);
    restoreLayout();
    runExperiment(nullptr);
    m_runner.setPins(document.pins);
    showTitle();
    m_board->panes().front()->canvas().setFocus();
}

void MainWindow::layOut()
{
    auto* card = new QFrame;
    card->setObjectName("card");
    auto* inCard = new QVBoxLayout(card);
    inCard->setContentsMargins(3, 3, 3, 3);
    inCard->addWidget(m_form);

    auto* right = new QWidget;
    auto* column = new QVBoxLayout(right);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(6);
    column->addWidget(m_board, 1);
    column->addWidget(m_notice);
    column->addWidget(m_doctor);

    m_splitter->addWidget(card);
    m_splitter->addWidget(right);
    m_splitter->setHandleWidth(6);
    m_splitter->setStretchFactor(1, 1);
    m_splitter->setCollapsible(1, false);
    m_splitter->setSizes({286, 1000});
    auto* centre = new QWidget;
    auto* inCentre = new QVBoxLayout(centre);
    inCentre->setContentsMargins(8, 0, 8, 0);
    inCentre->addWidget(m_splitter);
    setCentralWidget(centre);

    m_summary->setObjectName("summary");
    m_summary->setTextFormat(Qt::PlainText);
    m_summary->setIndent(8);
    m_summary->setMinimumSize(100, 22);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(m_summary, 1);
    statusBar()->addPermanentWidget(m_activity);
}

void MainWindow::connectSession()
{
    connect(m_form, &SetupForm::edited, &m_session, &Session::edit);
    connect(m_form, &SetupForm::dragged, &m_session, &Session::amend);
    connect(m_form, &SetupForm::sweepRequested, this, &MainWindow::showSweep);
    connect(&m_session, &Session::identityChanged, this,
            [this] { m_runner.setPins(m_session.document().pins); });
    connect(&m_session, &Session::experimentChanged, this, &MainWindow::runExperiment);
    connect(&m_session, &Session::viewsChanged, this,
            [this] { m_board->setScene(m_runner.scene(), m_session.document().views); });
    connect(&m_session, &Session::identityChanged, this, &MainWindow::showTitle);
    connect(&m_session, &Session::failed, m_notice, &NoticeBar::setText);
    connect(&m_session, &Session::choiceNeeded, this, &MainWindow::askWhichMatrix);

    connect(&m_exporter, &Exporter::started, m_activity, &ActivityBar::watch);
    connect(&m_exporter, &Exporter::failed, this, [this](const QString& message) {
        m_closesAfterExport = false;
        m_notice->setText(message);
    });
    connect(&m_exporter, &Exporter::finished, this, [this](const QString& message) {
        statusBar()->showMessage(message, 4000);
        if (m_closesAfterExport) {
            close();
        }
    });
}

void MainWindow::connectRunner()
{
    connect(&m_runner, &Runner::sceneReplaced, this, [this] {
        m_board->setScene(m_runner.scene(), m_session.document().views);
        showProgressOfRun();
    });
    connect(&m_runner, &Runner::sceneChanged, this, [this](View::Change change) {
        m_board->updateScene(m_runner.scene(), change);
        showProgressOfRun();
    });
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
        connect(pane, &ViewPane::lookRequested, this, &MainWindow::look);
        connect(pane, &ViewPane::exportRequested, this, [this, pane] { m_exporter.ask(pane->name()); });
        connect(pane, &ViewPane::copyRequested, this, [this, pane] { m_exporter.copy(pane->name()); });
    }
}

void MainWindow::connectDoctor()
{
    connect(m_doctor, &DoctorPanel::showRequested, this, &MainWindow::showEvidence);
    connect(m_doctor, &DoctorPanel::searchRequested, this, &MainWindow::showRace);
    connect(m_doctor, &DoctorPanel::fixRequested, this, [this](const Assignments& fix) {
        m_session.edit(fix);
        m_runner.play();
    });
}

void MainWindow::restoreLayout()
{
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray())) {
        constexpr QSize roomy(1500, 900);
        resize(roomy.boundedTo(screen()->availableSize()));
        if (size() != roomy) {
            setWindowState(Qt::WindowMaximized);
        }
    }
    m_splitter->restoreState(settings.value("splitter").toByteArray());
    m_timeline->setSpeed(settings.value("speed", 1).toDouble());
    for (const ViewPane* pane : m_board->panes()) {
        m_board->setViewHidden(
            pane->name(),
            settings.value("hidden/" + qt(pane->name()), m_board->isViewHidden(pane->name())).toBool());
    }
}

void MainWindow::saveLayout() const
{
    QSettings settings;
    for (const ViewPane* pane : m_board->panes()) {
        settings.setValue("hidden/" + qt(pane->name()), m_board->isViewHidden(pane->name()));
    }
    settings.setValue("geometry", saveGeometry());
    settings.setValue("splitter", m_splitter->saveState());
    settings.setValue("speed", m_timeline->speed());

    settings.setValue("dark", m_theme.isDark);
    settings.sync();
}

void MainWindow::setTheme(const Theme& theme)
{
    m_theme = theme;
    applyTheme(theme);
    m_board->setTheme(theme);
}

void MainWindow::open(const QString& path)
{
    m_session.open(path);
    m_activity->watch();
}

template <class Chooser>
void MainWindow::showChooser(Chooser* chooser)
{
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
    showChooser(new SweepWindow(m_session.document().experiment, key, m_theme, this));
}

void MainWindow::showRace()
{
    showChooser(new RaceWindow(m_session.document().experiment, this));
}

void MainWindow::askWhichMatrix(const QString& path, const QStringList& names)
{
    auto* question = new QInputDialog(this);
    question->setAttribute(Qt::WA_DeleteOnClose);
    question->setWindowTitle(QFileInfo(path).fileName());
    question->setLabelText(tr("This file holds several matrices. Which one is A?"));
    question->setComboBoxItems(names);
    connect(question, &QInputDialog::textValueSelected, this, [this, path](const QString& name) {
        m_session.open(path, {{"problem.variable", name.toStdString()}});
    });
    question->open();
}

void MainWindow::consultDoctor()
{
    const auto job = [this, setup = m_runner.scene().setup,
                      history = m_runner.scene().history](const BackgroundTask::Send&) {
        return [this, diagnoses = diagnose(*setup, *history)] { m_doctor->setDiagnoses(diagnoses); };
    };
    m_diagnosis.start(tr("Diagnosing"), job, [this](const QString& message) { m_notice->setText(message); });
}

void MainWindow::showEvidence(const Diagnosis& diagnosis)
{
    if (const Vector& v = diagnosis.nullVector; v.size() > 0) {
        // No method changes a null vector, so it is a mode of λ = 1.
        Index peak = 0;
        v.cwiseAbs().maxCoeff(&peak);
        m_runner.showMode({1, v / v[peak]});
    }
    m_board->enlarge(diagnosis.view);
}

void MainWindow::look(const Assignment& what)
{
    const QStringList numbers = qt(what.value).split(',');
    if (what.key == "look.stage") {
        m_runner.inspect(numbers[0].toInt());
    } else {
        m_runner.pickMode(numbers.size() == 2
                              ? std::optional(Complex(numbers[0].toDouble(), numbers[1].toDouble()))
                              : std::nullopt);
    }
}

void MainWindow::runExperiment(const SetupPtr& prepared)
{
    const Experiment& experiment = m_session.document().experiment;
    m_notice->setText({});
    m_diagnosis.cancel();
    m_doctor->setDiagnoses({});
    m_form->setExperiment(experiment);
    m_runner.start(experiment, prepared);
}

void MainWindow::showProgressOfRun()
{
    const Scene& scene = m_runner.scene();
    m_summary->setText(dotted({scene.heading(), scene.summary()}));
    m_timeline->setPosition(scene.snapshot ? scene.snapshot->iteration : 0,
                            scene.history ? scene.history->iterations() : 0);
    if (scene.isAtEnd() && std::exchange(m_reported, scene.history) != scene.history) {
        consultDoctor();
    }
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
        m_closesAfterExport = false;
    } else if (m_session.loading().isBusy()) {
        m_session.loading().cancel();
    } else {
        m_diagnosis.cancel();
        m_runner.cancel();
    }
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    m_closesAfterExport = m_exporter.isBusy();
    if (m_closesAfterExport) {
        event->ignore();
        return;
    }
    saveLayout();
    m_session.keepForNextTime();
    event->accept();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    const QList<QUrl> urls = event->mimeData()->urls();
    event->setAccepted(urls.size() == 1 && urls.front().isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event)
{
    open(event->mimeData()->urls().value(0).toLocalFile());
}

} // namespace solverscope
