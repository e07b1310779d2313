#include "tests/support/window_driver.h"

#include "app/window/race_window.h"
#include "widgets/panels/doctor_panel.h"

#include <QJsonArray>
#include <QTableWidget>
#include <QToolButton>

#include <QClipboard>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

void clickLink(const WindowDriver& driver, const QString& name)
{
    const QList<QToolButton*> links = driver.child<DoctorPanel>().findChildren<QToolButton*>();
    const auto link = std::ranges::find(links, name, &QWidget::accessibleName);
    QVERIFY(link != links.end());
    QTest::mouseClick(*link, Qt::LeftButton);
}

} // namespace

class DoctorPanelTest : public QObject {
    Q_OBJECT

private slots:
    void aFindingLeadsToItsViewAndItsFix()
    {
        const WindowDriver driver("problem=anisotropic problem.n=15 problem.epsilon=1e-3");
        const auto& doctor = driver.child<DoctorPanel>();
        QVERIFY(eventually([&] { return doctor.isVisible(); }));
        clickLink(driver, "Show weak-smoother");
        QCOMPARE(driver.window().board().enlarged(), "blame");
        clickLink(driver, "Fix weak-smoother");
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().history->iterations() < 10 && !doctor.isVisible());
    }

    void theNullVectorIsShown()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(DenseMatrix{{1, 2}, {2, 4}}) + "method=ilu");
        QVERIFY(eventually([&] { return driver.child<DoctorPanel>().isVisible(); }));
        clickLink(driver, "Show singular");
        CHECK_NEAR(DenseMatrix(driver.scene().mode->vector.real()), DenseMatrix({{1.0}, {-0.5}}), 1e-12);
        CHECK_CONTAINS(driver.figure("error").caption.toStdString(), "λ = 1");
    }

    void aSolverIsFoundAndOpened()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(randomDominantMatrix(20, 0.2, 1).colwise().reverse()) +
                                  "method=jacobi");
        driver.trigger("suggest");
        const auto& race = driver.child<RaceWindow>();
        QVERIFY(eventually([&] { return !race.isBusy(); }));
        const auto* table = race.findChild<QTableWidget*>();
        QTest::mouseClick(table->viewport(), Qt::LeftButton, {},
                          table->visualItemRect(table->item(0, 0)).center());
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->status, Status::Converged);
        driver.trigger("copy-petsc");
        CHECK_CONTAINS(QApplication::clipboard()->text().toStdString(), "-ksp_type gmres");
    }
};

QTEST_MAIN(DoctorPanelTest)
#include "test_doctor_panel.moc"
