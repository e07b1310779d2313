#include "tests/support/window_driver.h"

#include "widgets/panels/notice_bar.h"
#include "widgets/panels/timeline.h"

#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QJsonDocument>
#include <QLineEdit>
#include <QMenu>
#include <QProcess>
#include <QSettings>

namespace solverscope::testing {

bool eventually(const std::function<bool()>& condition)
{
    return QTest::qWaitFor([&] { return condition(); }, 120'000);
}

WindowDriver::WindowDriver(const std::string& words, bool paced)
{
    QApplication::setOrganizationName("solverscope-tests");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, m_preferences.path());
    qputenv("XDG_DATA_HOME", m_preferences.path().toUtf8());
    QSettings().setValue("speed", paced ? 0.25 : 1000);
    open(Document().with(parseAssignments(words)));
}

WindowDriver::~WindowDriver()
{
    m_window.reset();
    Worker::waitForAll();
}

void WindowDriver::open(const Document& document)
{
    m_window = std::make_unique<MainWindow>(document);
    m_window->show();
    m_window->activateWindow();
    if (!QTest::qWaitForWindowExposed(m_window.get(), 60'000)) {
        qFatal("the window did not appear");
    }
}

void WindowDriver::reopen()
{
    m_window->close();
    m_window.reset();
    open({});
}

QString WindowDriver::notice() const
{
    return m_window->notice().text();
}

void WindowDriver::set(const QString& key, const QString& value) const
{
    auto& editor = child<QWidget>(key);
    if (auto* box = qobject_cast<QComboBox*>(&editor)) {
        box->setCurrentIndex(box->findData(value));
        return;
    }
    QTest::keyClick(&editor, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(&editor, value);
    QTest::keyClick(&editor, Qt::Key_Return);
}

void WindowDriver::trigger(const QString& action) const
{
    child<QAction>(action).trigger();
}

void WindowDriver::chooseOption(const QString& assignment) const
{
    const ViewPane& pane = m_window->board().pane(assignment.section('.', 1, 1).toStdString());
    auto* menu = pane.findChild<QMenu*>(QString(), Qt::FindDirectChildrenOnly);
    menu->popup({});
    menu->close();
    trigger(assignment);
}

void WindowDriver::triggerWithFile(const QString& action, const std::string& path) const
{
    withFile(path, [&] { trigger(action); });
}

void WindowDriver::withFile(const std::string& path, const std::function<void()>& open) const
{
    QTimer::singleShot(0, m_window.get(), [this, path] {
        auto& dialog = child<QFileDialog>();
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(QString::fromStdString(path));
        static_cast<QDialog&>(dialog).accept();
    });
    open();
}

bool WindowDriver::settles() const
{
    return eventually(
        [this] { return !m_window->session().loading().isBusy() && m_window->runner().isSettled(); });
}

bool WindowDriver::getsEigenvalues() const
{
    return eventually([this] { return scene().eigenvalues && scene().eigenvalues->isFinished; });
}

const Figure& WindowDriver::figure(const std::string& view) const
{
    if (!eventually([&] { return canvas(view).figure().message != workingFigure().message; })) {
        qFatal("the view %s never finished", view.c_str());
    }
    canvas(view).finishPainting();
    return canvas(view).figure();
}

QJsonObject Outcome::json() const
{
    return QJsonDocument::fromJson(QByteArray::fromStdString(output)).object();
}

Outcome runProgram(const std::string& words)
{
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
        environment.remove(name);
    }
    environment.insert("LC_NUMERIC", "de_DE.UTF-8");
    environment.insert("LC_CTYPE", "C.UTF-8");
    QProcess process;
    process.setProcessEnvironment(environment);
    process.start(PROGRAM, QProcess::splitCommand(QString::fromStdString(words)));
    const bool exited = process.waitForFinished(600'000) && process.exitStatus() == QProcess::NormalExit;
    return {exited ? process.exitCode() : -1, process.readAllStandardOutput().toStdString(),
            process.readAllStandardError().toStdString()};
}

} // namespace solverscope::testing
