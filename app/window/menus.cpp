#include "app/window/menus.h"

#include "app/examples.h"
#include "app/studies.h"
#include "app/window/file_dialogs.h"
#include "app/window/inspect_menu.h"
#include "app/window/lessons_menu.h"
#include "app/window/main_window.h"
#include "app/window/study_window.h"
#include "solvers/doctor/petsc_options.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/board.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/timeline.h"
#include "widgets/views/wording.h"

#include <QApplication>
#include <QClipboard>
#include <QFile>
#include <QMenuBar>
#include <QMessageBox>
#include <QToolBar>
#include <QToolButton>
#include <QWindow>

namespace solverscope {
namespace {

class MenuBuilder {
public:
    explicit MenuBuilder(MainWindow& window) : m_window(&window), m_toolBar(window.addToolBar("Run"))
    {
        m_toolBar->setMovable(false);
        m_toolBar->setIconSize({15, 15});
        m_toolBar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        m_toolBar->toggleViewAction()->setVisible(false);
    }

    void build()
    {
        QMenu* exports = addFileMenu();
        addEditMenu();
        addRunMenu();
        addInspectMenu(*m_window, *m_toolBar);
        addViewMenu();
        addLessonsMenu(*m_window);
        addExamplesMenu();
        addStudiesMenu();
        addHelpMenu();

        m_toolBar->addSeparator();
        m_toolBar->addWidget(&m_window->timeline());
        m_toolBar->addSeparator();
        exports->setIcon(themedIcon("export"));
        m_toolBar->addAction(exports->menuAction());
        buttonOf(exports->menuAction())->setPopupMode(QToolButton::InstantPopup);
    }

private:
    [[nodiscard]] QToolButton* buttonOf(QAction* action) const
    {
        return qobject_cast<QToolButton*>(m_toolBar->widgetForAction(action));
    }

    QAction* add(QMenu* menu, const QString& name, const QString& text, const QList<QKeySequence>& keys,
                 const std::function<void(MainWindow&)>& act) const
    {
        QAction* action = menu->addAction(text, m_window, [window = m_window, act] { act(*window); });
        action->setObjectName(name);
        action->setShortcuts(keys);
        return action;
    }

    static void saveAs(MainWindow& window)
    {
        if (const QString path =
                askFileToWrite(window, "Save the experiment", "experiment", {"Experiment (*.json)"});
            !path.isEmpty()) {
            window.session().save(path);
        }
    }

    QMenu* addFileMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&File");
        add(menu, "open", "&Open…", {QKeySequence::Open}, [](MainWindow& window) {
            if (const QString path =
                    askFileToOpen(window, "Open an experiment, a figure, a lesson, a matrix or a geometry");
                !path.isEmpty()) {
                window.open(path);
            }
        });
        QMenu* recent = menu->addMenu("Open &recent");
        recent->setObjectName("recent");
        QObject::connect(recent, &QMenu::aboutToShow, m_window, [recent, window = m_window] {
            recent->clear();
            for (const QString& path : Session::recentFiles()) {
                recent->addAction(withoutMnemonics(path), window, [=] { window->open(path); });
            }
            recent->addSeparator();
            recent
                ->addAction("What was left unsaved at exit", window,
                            [=] { window->open(Session::lastExperimentFile()); })
                ->setEnabled(QFile::exists(Session::lastExperimentFile()));
        });
        add(menu, "save", "&Save", {QKeySequence::Save}, [](MainWindow& window) {
            const QString path = window.session().path();
            path.isEmpty() ? saveAs(window) : window.session().save(path);
        });
        add(menu, "save-as", "Save &as…", {QKeySequence("Ctrl+Shift+S")}, saveAs);
        menu->addSeparator();
        QMenu* exports = menu->addMenu("&Export");
        fillExportMenu(exports);
        menu->addSeparator();
        add(menu, "quit", "&Quit", {QKeySequence("Ctrl+Q")}, [](MainWindow& window) { window.close(); });
        return exports;
    }

    void fillExportMenu(QMenu* menu)
    {
        const auto addExport = [&](const std::string& what, const QString& text,
                                   const QList<QKeySequence>& keys = {}) {
            add(menu, "export-" + qt(what), text + "…", keys,
                [what](MainWindow& window) { window.exporter().ask(what); });
        };
        add(menu, "figure", "&Figure or animation…", {QKeySequence("Ctrl+Shift+E")},
            [](MainWindow& window) { window.showFigureDialog(); });
        addExport("report", "&Report as a web page");
        addExport("all", "The whole &board", {QKeySequence("Ctrl+E")});
        menu->addSeparator();
        for (const ViewPane* pane : m_window->board().panes()) {
            addExport(pane->name(), qt(pane->view().about().title));
        }
        menu->addSeparator();
        addExport("matrix", "Matrix");
        addExport("rhs", "Right-hand side");
        addExport("solution", "Current iterate");
        addExport("system", "The system, for PETSc");
        addExport("fields", "The fields, for ParaView");
    }

    void addEditMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Edit");
        const QUndoStack& stack = m_window->session().undoStack();
        QAction* undo = stack.createUndoAction(m_window);
        undo->setObjectName("undo");
        undo->setShortcut(QKeySequence::Undo);
        QAction* redo = stack.createRedoAction(m_window);
        redo->setObjectName("redo");
        redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
        menu->addActions({undo, redo});
        menu->addSeparator();
        add(menu, "copy-board", "&Copy the board", {QKeySequence("Ctrl+Shift+C")},
            [](MainWindow& window) { window.exporter().copy("all"); });
        add(menu, "copy-command", "Copy as a command &line", {}, [](MainWindow& window) {
            QApplication::clipboard()->setText(qt(commandFor(window.session().document())));
        });
        add(menu, "copy-petsc", "Copy as &PETSc options", {}, [](MainWindow& window) {
            if (const SetupPtr& setup = window.runner().scene().setup) {
                const PetscOptions options = petscOptionsFor(*setup);
                QApplication::clipboard()->setText(qt(options.line));
                window.notice().setText(qt(joined(options.notes, " ")));
            }
        });
    }

    void addRunMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Run");
        QAction* run = add(menu, "run", "Pause", {Qt::Key_Space, Qt::Key_F5}, [](MainWindow& window) {
            window.runner().isPlaying() ? window.runner().pause() : window.runner().play();
        });
        QAction* back = add(menu, "back", "Back", {Qt::Key_Comma},
                            [](MainWindow& window) { window.runner().stepBy(-1); });
        QAction* step = add(menu, "step", "Step", {Qt::Key_Period, Qt::Key_F10},
                            [](MainWindow& window) { window.runner().stepBy(1); });
        QAction* reset = add(menu, "reset", "Reset", {QKeySequence("Ctrl+R")},
                             [](MainWindow& window) { window.runner().reset(); });
        for (QAction* action : {run, back, step, reset}) {
            action->setIcon(themedIcon(action->objectName()));
            action->setToolTip(action->text() + " (" + action->shortcut().toString() + ")");
            m_toolBar->addAction(action);
        }
        run->setToolTip("Run or pause (Space)");
        buttonOf(run)->setFixedWidth(76);
        QObject::connect(&m_window->runner(), &Runner::stateChanged, run,
                         [run, runner = &m_window->runner(), shown = std::optional<bool>()]() mutable {
                             if (const bool playing = runner->isPlaying();
                                 std::exchange(shown, playing) != playing) {
                                 run->setText(playing ? "Pause" : "Run");
                                 run->setIcon(themedIcon(playing ? "pause" : "run"));
                             }
                         });
        menu->addSeparator();
        add(menu, "faster", "Faster", {Qt::Key_BracketRight},
            [](MainWindow& window) { window.timeline().shiftSpeed(1); });
        add(menu, "slower", "Slower", {Qt::Key_BracketLeft},
            [](MainWindow& window) { window.timeline().shiftSpeed(-1); });
    }

    void addViewMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&View");
        Board* board = &m_window->board();
        auto* enlarge = new QMenu("&Enlarge", menu);
        for (const ViewPane* pane : board->panes()) {
            const std::string name = pane->name();
            const QString title = qt(pane->view().about().title);
            QAction* shown = add(menu, "show-" + qt(name), title, {}, [=](MainWindow&) {
                board->setViewHidden(name, !board->isViewHidden(name));
            });
            shown->setCheckable(true);
            QObject::connect(board, &Board::arrangementChanged, shown,
                             [=] { shown->setChecked(!board->isViewHidden(name)); });
            const QKeySequence key(QString("Ctrl+%1").arg(enlarge->actions().size() + 1));
            add(enlarge, "enlarge-" + qt(name), title, {key},
                [=](MainWindow&) { board->enlarge(board->enlarged() == name ? "" : name); });
        }
        menu->addSeparator();
        menu->addMenu(enlarge);
        add(menu, "restore", "&Back to the board", {Qt::Key_Escape, QKeySequence("Ctrl+0")},
            [=](MainWindow&) { board->enlarged().empty() ? board->showOnly({}) : board->enlarge(""); });
        menu->addSeparator();
        QAction* dark = add(menu, "dark", "&Dark", {QKeySequence("Ctrl+D")}, [](MainWindow& window) {
            window.setTheme({!window.theme().isDark, window.theme().fontSize});
        });
        dark->setCheckable(true);
        dark->setChecked(m_window->theme().isDark);
        add(menu, "full-screen", "&Full screen", {Qt::Key_F11},
            [](MainWindow& window) { window.setWindowState(window.windowState() ^ Qt::WindowFullScreen); });
    }

    void addExamplesMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("E&xamples");
        for (const Document& example : examples()) {
            add(menu, "example", qt(example.title), {}, [example](MainWindow& window) {
                window.session().openExample(example);
                window.runner().play();
            });
        }
    }

    static void showStudy(MainWindow& window, const std::string& nameOrPath)
    {
        try {
            auto* study = new StudyWindow(openStudy(nameOrPath), window.theme(), &window);
            QObject::connect(study, &StudyWindow::runChosen, &window,
                             [&window](const Experiment& experiment) {
                                 if (experiment != window.session().document().experiment) {
                                     window.session().openExample({experiment,
                                                                   window.session().document().views,
                                                                   {},
                                                                   window.session().document().pins});
                                 }
                                 window.runner().play();
                                 window.raise();
                             });
            study->show();
            study->windowHandle()->setTransientParent(
                nullptr); // So that it can go behind the run that it opens.
        } catch (const InputError& error) {
            window.notice().setText(error.what());
        }
    }

    void addStudiesMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Studies");
        for (const std::string& name : studyNames()) {
            add(menu, "study-" + qt(name), qt(studyTitle(name)), {},
                [name](MainWindow& window) { showStudy(window, name); });
        }
        menu->addSeparator();
        add(menu, "open-study", "&Open your own…", {}, [](MainWindow& window) {
            if (const QString path = askFileToOpen(window, "Open a study"); !path.isEmpty()) {
                showStudy(window, path.toStdString());
            }
        });
    }

    void addHelpMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Help");
        add(menu, "guide", "Reading the &views", {Qt::Key_F1}, [](MainWindow& window) {
            QString text;
            for (const ViewPane* pane : window.board().panes()) {
                const Description& about = pane->view().about();
                text += "<p><b>" + qt(about.title) + ".</b> " + qt(about.help).toHtmlEscaped() + "</p>";
            }
            QMessageBox::about(&window, "Reading the views",
                               text + "<p>In any view the wheel zooms, dragging pans or turns, a double "
                                      "click resets, and the right button has the options.</p>");
        });
        add(menu, "about", "&About", {}, [](MainWindow& window) {
            QMessageBox::about(&window, "About Solverscope",
                               "<p><b>Solverscope " SOLVERSCOPE_VERSION
                               "</b> shows why an iterative solver converges.</p>"
                               "<p>Its source is under the MIT licence. This program links FFTW and so falls "
                               "under the GPL.</p>");
        });
    }

    MainWindow* m_window;
    QToolBar* m_toolBar;
};

} // namespace

void addMenusAndToolBar(MainWindow& window)
{
    MenuBuilder(window).build();
}

} // namespace solverscope
