#include "app/window/inspect_menu.h"

#include "app/window/main_window.h"
#include "app/window/menu_item.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/board.h"
#include "widgets/panels/buttons.h"

#include <QMenuBar>
#include <QToolBar>

#include <algorithm>

namespace solverscope {
namespace {

/// Keeps the tick of `action` in line with the document.
void tickWhen(QAction* action, const Session& session, const std::function<bool(const Document&)>& holds)
{
    const auto tick = [=, &session] { action->setChecked(holds(session.document())); };
    action->setCheckable(true);
    tick();
    QObject::connect(&session, &Session::identityChanged, action, tick);
}

void addStageItems(QMenu& menu, Runner& runner)
{
    for (QAction* action :
         {addItem(menu, "next-stage", "&Next stage", {QKeySequence(">")}, [&] { runner.stepStage(1); }),
          addItem(menu, "previous-stage", "P&revious stage", {QKeySequence("<")},
                  [&] { runner.stepStage(-1); })}) {
        QObject::connect(&runner, &Runner::sceneReplaced, action, [action, &runner] {
            action->setEnabled(runner.scene().snapshot && !runner.scene().snapshot->stages.empty());
        });
    }
    addItem(menu, "break", "&Break when the error grows", {}, [&](bool on) {
        runner.setBreaksOnGrowth(on);
    })->setCheckable(true);
}

QAction* addPinItems(QMenu& menu, Session& session)
{
    QAction* pin = addItem(menu, "pin", "&Pin this run", {Qt::Key_P},
                           [&] { session.togglePin(session.document().experiment); });
    pin->setIcon(themedIcon("pin"));
    pin->setIconVisibleInMenu(false);
    pin->setIconText("Pin");
    pin->setToolTip("Keep this run in the views, to compare others with it (P)");
    tickWhen(pin, session, [](const Document& document) {
        return std::ranges::count(document.pins, document.experiment) > 0;
    });
    QMenu* unpin = menu.addMenu("&Unpin");
    QObject::connect(unpin, &QMenu::aboutToShow, unpin, [unpin, &session] {
        unpin->clear();
        std::vector<Experiment> all = session.document().pins;
        all.push_back(session.document().experiment);
        const std::vector<std::string> names = namesByDifference(all);
        for (std::size_t k = 0; k + 1 < all.size(); ++k) {
            unpin->addAction(withoutMnemonics(qt(names[k])), unpin,
                             [&session, pinned = all[k]] { session.togglePin(pinned); });
        }
        unpin->addSeparator();
        unpin->addAction("All", unpin, [&session] { session.setPins({}); })->setEnabled(all.size() > 1);
    });
    return pin;
}

} // namespace

void addInspectMenu(MainWindow& window, QToolBar& toolBar)
{
    QMenu& menu = *window.menuBar()->addMenu("&Inspect");
    const auto addView = [&](const char* name, const QString& text) {
        addItem(menu, name, text, {}, [&window, name] { window.board().enlarge(name); });
    };
    addStageItems(menu, window.runner());
    menu.addSeparator();
    addItem(menu, "portrait", "What is this &matrix?", {}, [&window] { window.showPortrait(); });
    addView("blame", "&Whose fault is it?");
    addView("elimination", "Watch the &factorisation");
    QAction* paint = addItem(menu, "paint", "Paint an &error", {}, [&window](bool on) {
        if (const Scene& scene = window.runner().scene(); on && scene.inspection) {
            window.runner().seek(scene.snapshot->iteration); // The pictures of a stage cannot be painted on.
        }
        window.session().edit({{"view.error.mouse", on ? "paint" : "pan"}, {"view.error.style", "map"}});
    });
    tickWhen(paint, window.session(), [](const Document& document) {
        return document.views.contains("view.error.mouse") &&
               document.views.at("view.error.mouse") == "paint";
    });
    menu.addSeparator();
    toolBar.addAction(addPinItems(menu, window.session()));
    addView("compare", "&Compare the runs");
    addItem(menu, "sweep", "&Sweep…", {}, [&window] { window.showSweep({}); });
    addItem(menu, "suggest", "Find a s&olver…", {}, [&window] { window.showRace(); });
}

} // namespace solverscope
