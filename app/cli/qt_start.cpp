#include "app/cli/qt_start.h"

#include "app/cli/arguments.h"
#include "solvers/platform/errors.h"

#include <QGuiApplication>

#include <QDir>
#include <QFontDatabase>
#include <iostream>

namespace solverscope {
namespace {

constexpr const char* noDisplay =
    "there is no display to open the window on; use 'solverscope run ... --export all=board.png' instead";

constexpr const char* noWayland = "the window cannot open on Wayland; check that WAYLAND_DISPLAY names a "
                                  "running compositor, and that Qt's plug-in (qt6-wayland) is installed";

void handleMessage(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message)
{
    if (type == QtFatalMsg && message.contains("platform plugin")) {
        const bool isWayland =
            qEnvironmentVariableIsEmpty("DISPLAY") && !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY");
        std::cerr << "solverscope: " << (isWayland ? noWayland : noDisplay) << '\n';
        std::_Exit(BadInput);
    }
    if (!message.contains("XDG_RUNTIME_DIR")) {
        std::cerr << message.toStdString() << '\n';
    }
}

} // namespace

void addBundledFonts()
{
    for (const QFileInfo& font : QDir(QCoreApplication::applicationDirPath() + "/../share/solverscope/fonts")
                                     .entryInfoList(QDir::Files)) {
        QFontDatabase::addApplicationFont(font.filePath());
    }
}

OffscreenPainting::OffscreenPainting()
{
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // A desktop's theme and scale would need its display, and would make exports differ between machines.
    for (const char* name : {"QT_QPA_PLATFORMTHEME", "QT_SCALE_FACTOR", "QT_FONT_DPI"}) {
        qunsetenv(name);
    }
    qInstallMessageHandler(handleMessage);
    m_application = std::make_unique<QGuiApplication>(m_arguments.count, m_arguments.words.data());
    addBundledFonts();
}

OffscreenPainting::~OffscreenPainting() = default;

void requireDisplay()
{
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
        qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        throw InputError(noDisplay);
    }
    // Qt itself goes by the session's type, which a compositor that was started by hand does not set.
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        qputenv("QT_QPA_PLATFORM", "wayland");
    }
    qInstallMessageHandler(handleMessage);
}

} // namespace solverscope
