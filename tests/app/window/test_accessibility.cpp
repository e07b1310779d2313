#include "tests/support/window_driver.h"

#include <QAccessible>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QSignalSpy>
#include <QToolBar>
#include <QToolButton>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// The controls of a window that have no name for a screen reader, or that neither Tab nor a menu reaches.
QStringList inaccessibleControlsOf(const QWidget& window)
{
    QStringList faults;
    for (QWidget* widget : window.findChildren<QWidget*>()) {
        const bool isControl = widget->focusPolicy() != Qt::NoFocus || widget->inherits("QAbstractButton");
        const QWidget* parent = widget->parentWidget();
        const bool isPart = widget->focusProxy() != nullptr || parent->focusPolicy() != Qt::NoFocus ||
                            parent->inherits("QTabWidget");
        if (!isControl || !widget->isVisibleTo(&window) || widget->window() != &window ||
            (isPart && !widget->inherits("QTabBar")) || widget->inherits("QLabel")) {
            continue;
        }
        const QString what = widget->metaObject()->className() + (" " + widget->objectName());
        if (widget->accessibleName().isEmpty() &&
            QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty()) {
            faults << what + " has no name";
        }
        if ((widget->focusPolicy() & Qt::TabFocus) == 0 && !parent->inherits("QToolBar")) {
            faults << what + " cannot be reached";
        }
    }
    return faults;
}

} // namespace

class AccessibilityTest : public QObject {
    Q_OBJECT

private slots:
    void everyControlHasANameAndCanBeReached()
    {
        const WindowDriver driver("problem.n=7 method=jacobi method.omega=1.5");
        QVERIFY(driver.settles());
        for (const char* action :
             {"show-elimination", "lesson-fill", "figure", "add-step", "sweep", "suggest", "study-fourier"}) {
            driver.trigger(action);
            QVERIFY(driver.settles());
            QStringList faults = inaccessibleControlsOf(driver.window());
            for (QDialog* dialog : driver.window().findChildren<QDialog*>()) {
                faults << inaccessibleControlsOf(*dialog);
                dialog->close();
            }
            QVERIFY2(faults.empty(), qPrintable(action + (": " + faults.join(", "))));
        }
        QDialog careless;
        (new QComboBox(&careless))->setFocusPolicy(Qt::ClickFocus);
        QCOMPARE(inaccessibleControlsOf(careless).size(), 2);
    }

    void theKeyboardPointsAndClicks()
    {
        const WindowDriver driver("problem.n=7 method=jacobi");
        QVERIFY(driver.settles() && driver.getsEigenvalues() && !driver.figure("eigenvalues").charts.empty());
        Canvas* canvas = &driver.canvas("eigenvalues");
        QTest::keyClick(canvas, Qt::Key_Right, Qt::ControlModifier | Qt::ShiftModifier);
        QVERIFY2(canvas->accessibleDescription().contains("eigenvalue"),
                 qPrintable(canvas->accessibleDescription()));
        QTest::keyClick(canvas, Qt::Key_Return);
        QVERIFY(eventually([&] { return driver.scene().mode != nullptr; }));
        CHECK_NEAR(std::abs(driver.scene().mode->eigenvalue), 0, 1e-6);
    }

    void spacePressesAButtonThatTabHasReached()
    {
        const WindowDriver driver("problem.n=7");
        QVERIFY(driver.settles());
        QApplication::setActiveWindow(&driver.window()); // Whatever other tests do on the same display.
        const auto buttons = driver.window().board().pane("cycle").findChildren<QToolButton*>();
        QToolButton* enlarge = *std::ranges::find(buttons, "Enlarge or restore", &QWidget::accessibleName);
        enlarge->setFocus(Qt::TabFocusReason);
        QTest::keyClick(enlarge, Qt::Key_Space);
        QCOMPARE(driver.window().board().enlarged(), "cycle");
    }

    void spaceDoesNotPressAButtonThatInheritedTheFocus()
    {
        const WindowDriver driver("problem.n=7");
        QVERIFY(driver.settles());
        QApplication::setActiveWindow(&driver.window());
        QWidget pair(&driver.window());
        QToolButton first(&pair);
        QToolButton second(&pair);
        pair.show();
        first.setFocus(Qt::MouseFocusReason);
        first.hide();
        QVERIFY(second.hasFocus());
        const QSignalSpy presses(&second, &QToolButton::clicked);
        QTest::keyClick(&second, Qt::Key_Space);
        QCOMPARE(presses.count(), 0);
    }
};

QTEST_MAIN(AccessibilityTest)
#include "test_accessibility.moc"
