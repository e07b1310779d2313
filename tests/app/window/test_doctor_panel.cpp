#include "tests/support/window_driver.h"

#include "app/window/portrait_window.h"
#include "app/window/race_window.h"
#include "widgets/panels/doctor_panel.h"

#include <QJsonArray>
#include <QTableWidget>
#include <QToolButton>

#include <QClipboard>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// Waits for it, since a finding is shown before its fix has been tried.
void clickLink(const QWidget& panel, const QString& name)
{
    QToolButton* link = nullptr;
    QVERIFY(eventually([&] {
        const QList<QToolButton*> links = panel.findChildren<QToolButton*>();
        const auto found = std::ranges::find_if(links, [&](const QToolButton* each) {
            return each->accessibleName() == name && each->isVisible();
        });
        link = found == links.end() ? nullptr : *found;
        return link != nullptr;
    }));
    QTest::mouseClick(link, Qt::LeftButton);
}

} // namespace

class DoctorPanelTest : public QObject {
    Q_OBJECT

private slots:
    void aFindingLeadsToItsViewAndItsFix()
    {
        const WindowDriver driver("problem=anisotropic problem.n=15 problem.epsilon=1e-3 doctor.seconds=600");
        const auto& doctor = driver.child<DoctorPanel>();
        QVERIFY(eventually([&] { return doctor.isVisible(); }));
        clickLink(driver.child<DoctorPanel>(), "Show weak-smoother");
        QCOMPARE(driver.window().board().enlarged(), "blame");
        clickLink(driver.child<DoctorPanel>(), "Fix weak-smoother");
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().history->iterations() < 10 && !doctor.isVisible());
    }

    void theNullVectorIsShown()
    {
        const Folder folder;
        const WindowDriver driver(folder.problem(DenseMatrix{{1, 2}, {2, 4}}) + "method=ilu");
        QVERIFY(eventually([&] { return driver.child<DoctorPanel>().isVisible(); }));
        clickLink(driver.child<DoctorPanel>(), "Show singular");
        CHECK_NEAR(DenseMatrix(driver.scene().mode->vector.real()), DenseMatrix({{1.0}, {-0.5}}), 1e-12);
        CHECK_CONTAINS(driver.figure("error").caption.toStdString(), "λ = 1");
    }

    void aSlowRunIsDiagnosedWhileItGoesOn()
    {
        const WindowDriver driver(
            "problem=anisotropic problem.n=15 problem.epsilon=1e-3 start=random stop.tolerance=1e-12", true);
        driver.window().runner().seek(25);
        QVERIFY(eventually([&] { return driver.child<DoctorPanel>().isVisible(); }));
        QCOMPARE(driver.scene().history->status, Status::Running);
    }

    void thePortraitFollowsTheMatrixAndLeadsToAView()
    {
        const WindowDriver driver("problem.n=8 problem.boundary=neumann");
        QVERIFY(driver.settles());
        driver.trigger("portrait");
        const auto& portrait = driver.child<PortraitWindow>();
        const auto says = [&](const char* statement) {
            return eventually(
                [&] { return std::ranges::count(portrait.traits(), statement, &Trait::statement) == 1; });
        };
        QVERIFY(says("A null space of dimension 1"));
        clickLink(portrait, "Show null-space");
        QCOMPARE(driver.window().board().enlarged(), "error");
        CHECK_NEAR(DenseMatrix(driver.scene().mode->vector.real()), DenseMatrix::Ones(64, 1), 1e-12);
        driver.set("problem.boundary", "dirichlet");
        QVERIFY(says("No null space"));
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
        CHECK_CONTAINS(QApplication::clipboard()->text().toStdString(), "-ksp_type ");
    }
};

QTEST_MAIN(DoctorPanelTest)
#include "test_doctor_panel.moc"
