#include "app/window/menus.h"

#include "app/library/examples.h"
#include "app/library/studies.h"
#include "app/window/file_menus.h"
#include "app/window/inspect_menu.h"
#include "app/window/lessons_menu.h"
#include "app/window/main_window.h"
#include "app/window/manual_window.h"
#include "app/window/menu_item.h"
#include "app/window/study_window.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/board.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/timeline.h"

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
        QMenu* exports = addFileMenu(*m_window);
        addEditMenu(*m_window);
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

    void addRunMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Run");
        QAction* run = addItem(*menu, "run", "Pause", {Qt::Key_Space, Qt::Key_F5}, [&window = *m_window] {
            window.runner().isPlaying() ? window.runner().pause() : window.runner().play();
        });
        QAction* back = addItem(*menu, "back", "Back", {Qt::Key_Comma},
                                [&window = *m_window] { window.runner().stepBy(-1); });
        QAction* step = addItem(*menu, "step", "Step", {Qt::Key_Period, Qt::Key_F10},
                                [&window = *m_window] { window.runner().stepBy(1); });
        QAction* reset = addItem(*menu, "reset", "Reset", {QKeySequence("Ctrl+R")},
                                 [&window = *m_window] { window.runner().reset(); });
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
        addItem(*menu, "faster", "Faster", {Qt::Key_BracketRight},
                [&window = *m_window] { window.timeline().shiftSpeed(1); });
        addItem(*menu, "slower", "Slower", {Qt::Key_BracketLeft},
                [&window = *m_window] { window.timeline().shiftSpeed(-1); });
    }

    void addViewMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&View");
        Board* board = &m_window->board();
        auto* enlarge = new QMenu("&Enlarge", menu);
        for (const ViewPane* pane : board->panes()) {
            const std::string name = pane->name();
            const QString title = qt(pane->view().about().title);
            QAction* shown = addItem(*menu, "show-" + qt(name), title, {},
                                     [=] { board->setViewHidden(name, !board->isViewHidden(name)); });
            shown->setCheckable(true);
            QObject::connect(board, &Board::arrangementChanged, shown,
                             [=] { shown->setChecked(!board->isViewHidden(name)); });
            const QKeySequence key(QString("Ctrl+%1").arg(enlarge->actions().size() + 1));
            addItem(*enlarge, "enlarge-" + qt(name), title, {key},
                    [=] { board->enlarge(board->enlarged() == name ? "" : name); });
        }
        menu->addSeparator();
        menu->addMenu(enlarge);
        addItem(*menu, "restore", "&Back to the board", {Qt::Key_Escape, QKeySequence("Ctrl+0")},
                [=] { board->enlarged().empty() ? board->showOnly({}) : board->enlarge(""); });
        menu->addSeparator();
        QAction* dark = addItem(*menu, "dark", "&Dark", {QKeySequence("Ctrl+D")}, [&window = *m_window] {
            window.setTheme({!window.theme().isDark, window.theme().fontSize});
        });
        dark->setCheckable(true);
        dark->setChecked(m_window->theme().isDark);
        addItem(*menu, "full-screen", "&Full screen", {Qt::Key_F11}, [&window = *m_window] {
            window.setWindowState(window.windowState() ^ Qt::WindowFullScreen);
        });
    }

    void addExamplesMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("E&xamples");
        for (const Document& example : examples()) {
            addItem(*menu, "example", qt(example.title), {}, [example, &window = *m_window] {
                window.session().openExample(example);
                window.runner().play();
            });
        }
    }

    static void showStudy(MainWindow& window, const std::string& nameOrPath)
    {
        try {
            auto* study = new StudyWindow(openStudy(nameOrPath), window.theme(), &window);
            study->setFigureStyle(window.session().document().views);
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
            addItem(*menu, "study-" + qt(name), qt(studyTitle(name)), {},
                    [name, &window = *m_window] { showStudy(window, name); });
        }
        menu->addSeparator();
        addItem(*menu, "open-study", "&Open your own…", {}, [&window = *m_window] {
            if (const QString path = askFileToOpen(window, "Open a study"); !path.isEmpty()) {
                showStudy(window, path.toStdString());
            }
        });
    }

    void addHelpMenu()
    {
        QMenu* menu = m_window->menuBar()->addMenu("&Help");
        addItem(*menu, "guide", "&Help on this view or setting", {Qt::Key_F1},
                [&window = *m_window] { showHelpAtHand(window); });
        addItem(*menu, "tutorial", "&Tutorial", {},
                [&window = *m_window] { showManual(window, "tutorial.md"); });
        addItem(*menu, "manual", "&Manual", {}, [&window = *m_window] { showManual(window, "window.md"); });
        addItem(*menu, "about", "&About", {}, [&window = *m_window] {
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
