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
    const auto prepare = [&](MainWindow& window) {
        if (lesson) {
            window.tutor().open(*lesson);
        }
        window.presentation().setActive(arguments.has("--present"));
    };
    return showWindow(document, namesExperiment ? arguments.file().value_or("") : "", prepare,
                      [] { return Success; });
}

} // namespace

int showWindow(const Document& document, const std::string& path,
               const std::function<void(MainWindow&)>& prepare, const std::function<int()>& conclude)
{
    requireDisplay();
    QtArguments qtArguments;
    const QApplication application(qtArguments.count, qtArguments.words.data());
    addBundledFonts();
    QApplication::setOrganizationName("solverscope");
    QApplication::setApplicationName("solverscope");
    QApplication::setApplicationDisplayName("Solverscope");
    QApplication::setApplicationVersion(SOLVERSCOPE_VERSION);
    QApplication::setDesktopFileName("solverscope");
    QApplication::setWindowIcon(QIcon(":/icons/solverscope.svg"));
    {
        MainWindow window(document, QString::fromStdString(path));
        window.show();
        prepare(window);
        QApplication::exec();
    }
    const int exitCode = conclude();
    // A cancelled job may still be inside LAPACK. It holds nothing that needs saving, so do not wait for it,
    // and do not destroy the libraries' state under its feet.
    if (Worker::anyIsBusy()) {
        std::_Exit(exitCode);
    }
    return exitCode;
}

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
