#include "app/window/lessons_menu.h"

#include "app/window/file_dialogs.h"
#include "app/window/main_window.h"
#include "widgets/panels/buttons.h"
#include "widgets/views/wording.h"

#include <QMenuBar>

namespace solverscope {

void addLessonsMenu(MainWindow& window)
{
    QMenu& menu = *window.menuBar()->addMenu("&Lessons");
    Tutor& tutor = window.tutor();
    const auto add = [&](const QString& name, const QString& text, const QKeySequence& key,
                         const std::function<void()>& act) {
        QAction* action = menu.addAction(text, key, &menu, act);
        action->setObjectName(name);
        return action;
    };
    const auto enableWhen = [&](bool (Tutor::*holds)() const, QAction* action) {
        action->setEnabled(false);
        QObject::connect(&tutor, &Tutor::lessonChanged, action,
                         [=, &tutor] { action->setEnabled((tutor.*holds)()); });
    };
    int number = 0;
    for (const CourseEntry& entry : course()) {
        add("lesson-" + qt(entry.name), QString::number(++number) + ". " + withoutMnemonics(qt(entry.title)),
            {}, [&tutor, entry] { tutor.open(entry.name); });
    }
    add("open-lesson", "&Open your own…", {}, [&] {
        if (const QString path = askFileToOpen(window, "Open a lesson"); !path.isEmpty()) {
            tutor.open(path.toStdString());
        }
    });
    menu.addSeparator();
    enableWhen(&Tutor::isTeaching, add("next-step", "Reveal, or &next step", QKeySequence("Alt+Right"),
                                       [&] { tutor.forward(); }));
    enableWhen(&Tutor::isTeaching,
               add("previous-step", "&Previous step", QKeySequence("Alt+Left"), [&] { tutor.back(); }));
    add("present", "Pre&sent", Qt::Key_F9,
        [&] { window.presentation().setActive(!window.presentation().isActive()); });
    menu.addSeparator();
    add("add-step", "&Add this as a step…", QKeySequence("Ctrl+L"), [&] { tutor.addStep(); });
    enableWhen(&Tutor::isEditable, add("edit-step", "&Edit this step…", {}, [&] { tutor.editStep(); }));
    enableWhen(&Tutor::isEditable, add("remove-step", "&Remove this step…", {}, [&] { tutor.removeStep(); }));
}

} // namespace solverscope
