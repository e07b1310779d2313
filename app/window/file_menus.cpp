#include "app/window/file_menus.h"

#include "app/window/main_window.h"
#include "app/window/menu_item.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/board.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"
#include "workbench/doctor/petsc_options.h"

#include <QApplication>
#include <QClipboard>
#include <QFile>
#include <QMenuBar>

namespace solverscope {
namespace {

void saveAs(MainWindow& window)
{
    if (const QString path =
            askFileToWrite(window, "Save the experiment", "experiment", {"Experiment (*.json)"});
        !path.isEmpty()) {
        window.session().save(path);
    }
}

void fillExportMenu(MainWindow& window, QMenu* menu)
{
    const auto addExport = [&](const std::string& what, const QString& text,
                               const QList<QKeySequence>& keys = {}) {
        addItem(*menu, "export-" + qt(what), text + "…", keys,
                [what, &window] { window.exporter().ask(what); });
    };
    addItem(*menu, "figure", "&Figure or animation…", {QKeySequence("Ctrl+Shift+E")},
            [&window] { window.showFigureDialog(); });
    addExport("report", "&Report as a web page");
    addItem(*menu, "export-web", "&Web pages of a run or a lesson…", {},
            [&window] { window.showWebDialog(); });
    addExport("all", "The whole &board", {QKeySequence("Ctrl+E")});
    menu->addSeparator();
    for (const ViewPane* pane : window.board().panes()) {
        addExport(pane->name(), qt(pane->view().about().title));
    }
    menu->addSeparator();
    addExport("matrix", "Matrix");
    addExport("rhs", "Right-hand side");
    addExport("solution", "Current iterate");
    addExport("system", "The system, for PETSc");
    addExport("fields", "The fields, for ParaView");
}

} // namespace

QMenu* addFileMenu(MainWindow& window)
{
    QMenu* menu = window.menuBar()->addMenu("&File");
    addItem(*menu, "open", "&Open…", {QKeySequence::Open}, [&window] {
        window.open(askFilesToOpen(window, "Open an experiment, a matrix or other files"));
    });
    QMenu* recent = menu->addMenu("Open &recent");
    recent->setObjectName("recent");
    QObject::connect(recent, &QMenu::aboutToShow, &window, [recent, &window] {
        recent->clear();
        for (const QString& path : Session::recentFiles()) {
            recent->addAction(withoutMnemonics(path), &window, [path, &window] { window.open(path); });
        }
        recent->addSeparator();
        recent
            ->addAction("What was left unsaved at exit", &window,
                        [&window] { window.open(Session::lastExperimentFile()); })
            ->setEnabled(QFile::exists(Session::lastExperimentFile()));
    });
    addItem(*menu, "save", "&Save", {QKeySequence::Save}, [&window] {
        const QString path = window.session().path();
        path.isEmpty() ? saveAs(window) : window.session().save(path);
    });
    addItem(*menu, "save-as", "Save &as…", {QKeySequence("Ctrl+Shift+S")}, [&window] { saveAs(window); });
    menu->addSeparator();
    QMenu* exports = menu->addMenu("&Export");
    fillExportMenu(window, exports);
    menu->addSeparator();
    addItem(*menu, "quit", "&Quit", {QKeySequence("Ctrl+Q")}, [&window] { window.close(); });
    return exports;
}

void addEditMenu(MainWindow& window)
{
    QMenu* menu = window.menuBar()->addMenu("&Edit");
    const QUndoStack& stack = window.session().undoStack();
    QAction* undo = stack.createUndoAction(&window);
    undo->setObjectName("undo");
    undo->setShortcut(QKeySequence::Undo);
    const auto enableUndo = [undo, &session = window.session()] { undo->setEnabled(session.canUndo()); };
    QObject::connect(&stack, &QUndoStack::canUndoChanged, undo, enableUndo);
    QObject::connect(&window.session(), &Session::fenceMoved, undo, enableUndo);
    QAction* redo = stack.createRedoAction(&window);
    redo->setObjectName("redo");
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    menu->addActions({undo, redo});
    menu->addSeparator();
    addItem(*menu, "copy-board", "&Copy the board", {QKeySequence("Ctrl+Shift+C")},
            [&window] { window.exporter().copy("all"); });
    addItem(*menu, "copy-command", "Copy as a command &line", {},
            [&window] { QApplication::clipboard()->setText(qt(commandFor(window.session().document()))); });
    addItem(*menu, "copy-petsc", "Copy as &PETSc options", {}, [&window] {
        if (const SetupPtr& setup = window.runner().scene().setup) {
            const PetscOptions options = petscOptionsFor(*setup);
            if (!options.line.empty()) {
                QApplication::clipboard()->setText(qt(options.line));
            }
            window.notice().setText(qt(joined(options.notes, " ")));
        }
    });
}

} // namespace solverscope
