#include "app/window/lessons_menu.h"

#include "app/window/main_window.h"
#include "app/window/menu_item.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/file_dialogs.h"

#include <QMenuBar>

namespace solverscope {

void addLessonsMenu(MainWindow& window)
{
    QMenu& menu = *window.menuBar()->addMenu("&Lessons");
    Tutor& tutor = window.tutor();
    const auto enableWhen = [&](bool (Tutor::*holds)() const, QAction* action) {
        action->setEnabled(false);
        QObject::connect(&tutor, &Tutor::lessonChanged, action,
                         [=, &tutor] { action->setEnabled((tutor.*holds)()); });
    };
    int number = 0;
    for (const CourseEntry& entry : course()) {
        addItem(menu, "lesson-" + qt(entry.name),
                QString::number(++number) + ". " + withoutMnemonics(qt(entry.title)), {},
                [&tutor, entry] { tutor.open(entry.name); });
    }
    addItem(menu, "open-lesson", "&Open your own…", {}, [&] {
        if (const QString path = askFileToOpen(window, "Open a lesson"); !path.isEmpty()) {
            tutor.open(path.toStdString());
        }
    });
    menu.addSeparator();
    enableWhen(&Tutor::isTeaching, addItem(menu, "next-step", "Reveal, or &next step",
                                           {QKeySequence("Alt+Right")}, [&] { tutor.forward(); }));
    enableWhen(&Tutor::isTeaching, addItem(menu, "previous-step", "&Previous step",
                                           {QKeySequence("Alt+Left")}, [&] { tutor.back(); }));
    addItem(menu, "present", "Pre&sent", {Qt::Key_F9},
            [&] { window.presentation().setActive(!window.presentation().isActive()); });
    menu.addSeparator();
    addItem(menu, "add-step", "&Add this as a step…", {QKeySequence("Ctrl+L")}, [&] { tutor.addStep(); });
    enableWhen(&Tutor::isEditable,
               addItem(menu, "edit-step", "&Edit this step…", {}, [&] { tutor.editStep(); }));
    enableWhen(&Tutor::isEditable,
               addItem(menu, "remove-step", "&Remove this step…", {}, [&] { tutor.removeStep(); }));
}

} // namespace solverscope
