#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/library/examples.h"
#include "app/window/main_window.h"

#include <QApplication>

namespace solverscope {
namespace {

int openWindow(const Arguments& arguments)
{
    std::optional<std::string> lesson =
        arguments.has("--lesson") ? std::optional(arguments.values("--lesson").back()) : std::nullopt;
    const bool fileIsLesson = arguments.file() && isLessonFile(*arguments.file());
    lesson = fileIsLesson ? arguments.file() : lesson;
    if (lesson) {
        std::ignore = openLesson(*lesson); // So that a mistake is reported here, with the exit code.
    }
    const bool namesExperiment = !fileIsLesson && (arguments.file() || !arguments.assignments().empty());
    const Document document = namesExperiment ? arguments.document() : examples().front();
    requireDisplay();

    QtArguments qtArguments;
    const QApplication application(qtArguments.count, qtArguments.words.data());
    QApplication::setOrganizationName("solverscope");
    QApplication::setApplicationName("solverscope");
    QApplication::setApplicationDisplayName("Solverscope");
    QApplication::setApplicationVersion(SOLVERSCOPE_VERSION);
    QApplication::setDesktopFileName("solverscope");
    QApplication::setWindowIcon(QIcon(":/icons/solverscope.svg"));
    {
        MainWindow window(document,
                          QString::fromStdString(namesExperiment ? arguments.file().value_or("") : ""));
        window.show();
        if (lesson) {
            window.tutor().open(*lesson);
        }
        window.presentation().setActive(arguments.has("--present"));
        QApplication::exec();
    }
    // A cancelled job may still be inside LAPACK. It holds nothing that needs saving, so do not wait for it,
    // and do not destroy the libraries' state under its feet.
    if (Worker::anyIsBusy()) {
        std::_Exit(Success);
    }
    return Success;
}

} // namespace

Command windowCommand()
{
    return {"",
            "[FILE] [KEY=VALUE ...]",
            "Opens the window.",
            {{{"--lesson", "NAME", "Opens it with that lesson."}, lessonNames},
             {{"--present", "", "Opens it on the full screen, in large type."}}},
            openWindow};
}

} // namespace solverscope
