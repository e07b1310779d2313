#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/examples.h"
#include "app/window/main_window.h"

#include <QApplication>

namespace solverscope {

int windowCommand(const Words& words)
{
    const Arguments arguments(words, {});
    const Document document = words.empty() ? examples().front() : arguments.document();
    requireDisplay();

    QtArguments qtArguments;
    const QApplication application(qtArguments.count, qtArguments.words.data());
    QApplication::setOrganizationName("solverscope");
    QApplication::setApplicationName("solverscope");
    QApplication::setApplicationDisplayName("Solverscope");
    QApplication::setApplicationVersion(SOLVERSCOPE_VERSION);
    QApplication::setWindowIcon(QIcon(":/icons/solverscope.svg"));
    {
        MainWindow window(document, QString::fromStdString(arguments.file().value_or("")));
        window.show();
        QApplication::exec();
    }
    // A cancelled job may still be inside LAPACK. It holds nothing that needs saving, so do not wait for it,
    // and do not destroy the libraries' state under its feet.
    if (Worker::anyIsBusy()) {
        std::_Exit(Success);
    }
    return Success;
}

} // namespace solverscope
