#include "app/cli/qt_start.h"

#include "app/cli/arguments.h"
#include "solvers/platform/errors.h"

#include <QGuiApplication>

#include <iostream>

namespace solverscope {
namespace {

constexpr const char* noDisplay =
    "there is no display to open the window on; use 'solverscope run ... --export all=board.png' instead";

void handleMessage(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message)
{
    if (type == QtFatalMsg && message.contains("platform plugin")) {
        std::cerr << "solverscope: " << noDisplay << '\n';
        std::_Exit(BadInput);
    }
    if (!message.contains("XDG_RUNTIME_DIR")) {
        std::cerr << message.toStdString() << '\n';
    }
}

} // namespace

OffscreenPainting::OffscreenPainting()
{
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // A desktop's theme and scale would need its display, and would make exports differ between machines.
    for (const char* name : {"QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_FONT_DPI"}) {
        qunsetenv(name);
    }
    qInstallMessageHandler(handleMessage);
    m_application = std::make_unique<QGuiApplication>(m_arguments.count, m_arguments.words.data());
}

OffscreenPainting::~OffscreenPainting() = default;

void requireDisplay()
{
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
        qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        throw InputError(noDisplay);
    }
    qInstallMessageHandler(handleMessage);
}

} // namespace solverscope
